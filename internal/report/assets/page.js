// Adds zoom, details on hover and search to a page that is complete without them.
"use strict";
(() => {
  const $ = (id) => document.getElementById(id);
  const { layout, shades, places, factories, batches } = JSON.parse($("data").textContent);
  const { left, width, top, head, body, gap, mostBars } = layout;
  const svg = $("gantt"), overview = $("plot"), tip = $("tip");
  const unit = 10 ** places, horizon = layout.horizon * unit, customer = factories.length;
  const letterWidth = 6.4, customerHeight = 26, thinHead = 3, hatchHeight = 5;
  const overviewNote = $("stride").textContent;
  const colour = (name) => getComputedStyle(svg).getPropertyValue("--" + name);
  const [ink, muted, grid, setUp, alarm] = ["ink", "muted", "grid", "setup", "alarm"].map(colour);
  let from = 0, span = horizon;

  const x = (time) => left + ((time - from) / span) * width;
  const y = (f) => top + f * (head + body + gap);
  const bottom = y(customer) + customerHeight;
  const show = (time) => String(Number((time / unit).toFixed(places + 2)));

  function runs(batch, f) {
    let clock = batch.begin[f];
    return batch.jobs.map((job) => {
      const begin = f === 0 ? Math.max(clock, job.ready ?? 0) : clock;
      clock = begin + job.times[f];
      return { job, begin, finish: clock };
    });
  }
  const arrive = (batch, f) => batch.finish[f] + factories[f].transport;
  for (const batch of batches) {
    batch.finish = factories.map((_, f) => runs(batch, f).at(-1).finish);
    batch.delivered = arrive(batch, customer - 1);
    for (const job of batch.jobs) job.late = Math.max(0, batch.delivered - (job.due ?? Infinity));
    batch.late = batch.jobs.reduce((most, job) => Math.max(most, job.late), 0);
  }

  // Names only ever go in as text.
  function add(parent, name, attributes, text) {
    const element = document.createElementNS(svg.namespaceURI, name);
    for (const key in attributes) element.setAttribute(key, attributes[key]);
    if (text) element.textContent = text;
    return parent.appendChild(element);
  }
  const clip = add(svg, "clipPath", { id: "window" });
  add(clip, "rect", { x: left, y: 0, width, height: bottom });
  const axis = add(svg, "g", {});
  const detail = add(svg, "g", { id: "detail", "clip-path": "url(#window)" });
  const focus = add(svg, "g", { id: "focus", "clip-path": "url(#window)", fill: "none", stroke: ink, "stroke-width": 1.6 });

  function box(parent, begin, finish, y, height, attributes) {
    const x1 = Math.max(x(begin), left - 2), x2 = Math.min(x(finish), left + width + 2);
    if (x2 < x1) return { room: 0 };
    add(parent, "rect", { x: x1, y, width: Math.max(x2 - x1, 0.6), height, ...attributes });
    return { middle: (x1 + x2) / 2, room: Math.floor((x2 - x1 - 3) / letterWidth) };
  }
  const legs = (batch) =>
    factories.map((_, f) => `M${x(batch.finish[f])} ${y(f) + head + body}L${x(arrive(batch, f))} ${y(f + 1)}`).join("");

  function drawAxis() {
    const power = 10 ** Math.floor(Math.log10(span / 12));
    const step = Math.max(1, [1, 2, 5, 10].find((factor) => factor * power >= span / 12) * power);
    for (let time = Math.ceil(from / step) * step; time <= from + span; time += step) {
      add(axis, "path", { d: `M${x(time)} ${top - 4}V${bottom + 4}`, stroke: grid });
      for (const at of [top - 9, bottom + 16]) {
        if (x(time) > left + 12) add(axis, "text", { x: x(time), y: at, "text-anchor": "middle", fill: muted }, show(time));
      }
    }
  }

  function drawJobs(batch, f, shade) {
    for (const { job, begin, finish } of runs(batch, f)) {
      const { middle, room } = box(detail, begin, finish, y(f) + head, body, { fill: shade.light, stroke: shade.dark, "stroke-width": 0.5 });
      if (job.late) box(detail, begin, finish, y(f) + head + body - hatchHeight, hatchHeight, { fill: "url(#late)" });
      if (room < Math.min(job.name.length, 6)) continue;
      const label = add(detail, "text", { x: middle, y: y(f) + head + body / 2 + 3, "text-anchor": "middle", fill: ink }, job.name);
      const letters = [...job.name], wide = /[^\u0000-\u10ff]/.test(job.name) ? 2 : 1;
      if (letters.length * wide > room) label.textContent = letters.slice(0, Math.max(0, room / wide - 1)).join("") + "…";
    }
  }

  function drawBar(first, last, shade, withJobs) {
    const a = batches[first], z = batches[last];
    const late = batches.slice(first, last + 1).some((batch) => batch.late);
    factories.forEach((factory, f) => {
      if (factory.setup) box(detail, a.begin[f] - factory.setup, a.begin[f], y(f) + head, body, { fill: setUp });
      if (!withJobs) box(detail, a.begin[f], z.finish[f], y(f), head + body, { fill: shade.light });
      const { middle, room } = box(detail, a.begin[f], z.finish[f], y(f), withJobs ? head : thinHead, { fill: shade.dark });
      if (middle === undefined || !withJobs) return;
      if (head > thinHead && room >= String(first + 1).length) {
        const style = { "text-anchor": "middle", "font-size": 10, "font-weight": 600, fill: "#fff" };
        add(detail, "text", { x: middle, y: y(f) + head / 2 + 3.5, ...style }, first + 1);
      }
      drawJobs(a, f, shade);
    });
    add(detail, "path", { d: legs(z), fill: "none", stroke: shade.dark, "stroke-width": withJobs ? 1 : 0.4 });
    const marker = late ? "l6 11h-12z" : "a4 4 0 0 0 0 8a4 4 0 0 0 0 -8";
    add(detail, "path", { d: `M${x(z.delivered)} ${y(customer)}${marker}`, fill: late ? alarm : shade.dark });
    if (late && withJobs) {
      const d = `M${x(z.delivered - z.late)} ${bottom - 6.5 - (first % 3) * 3}v5m0 -2.5H${x(z.delivered)}`;
      add(detail, "path", { d, fill: "none", stroke: alarm });
    }
  }

  // The whole plan is the chart that came with the page. Only a closer view is drawn here.
  function view(newFrom, newSpan) {
    span = Math.min(horizon, Math.max(newSpan, narrowest));
    from = Math.max(0, Math.min(newFrom, horizon - span));
    const zoomed = span < horizon;
    for (const layer of [axis, detail, focus]) layer.replaceChildren();
    tip.hidden = true;
    overview.style.display = zoomed ? "none" : "";
    svg.classList.toggle("zoomed", zoomed);
    $("out").disabled = $("all").disabled = !zoomed;
    $("stride").textContent = overviewNote;
    if (!zoomed) return;
    drawAxis();
    const inView = (f) => batches.filter((batch) => batch.finish[f] >= from && batch.begin[f] <= from + span);
    const lanes = factories.map((_, f) => inView(f));
    const stride = Math.max(1, Math.ceil(Math.max(...lanes.map((lane) => lane.length)) / mostBars));
    const withJobs = lanes.every((lane) => lane.reduce((sum, batch) => sum + batch.jobs.length, 0) <= mostBars);
    for (let first = 0; first < batches.length; first += stride) {
      const last = Math.min(first + stride, batches.length) - 1;
      if (batches[last].delivered >= from && batches[first].begin[0] - factories[0].setup <= from + span) {
        drawBar(first, last, shades[(first / stride) % shades.length], withJobs);
      }
    }
    $("stride").textContent = stride > 1 ? `Each bar stands for ${stride} batches` : "";
  }
  const narrowest = Math.min(horizon, Math.max(2, horizon / batches.reduce((sum, batch) => sum + batch.jobs.length, 0) / 4));
  function zoom(factor, around = from + span / 2) {
    const newSpan = Math.max(span / factor, narrowest);
    view(around - ((around - from) * newSpan) / span, newSpan);
  }

  function pointer(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    return { time: from + ((point.x - left) / width) * span, y: point.y, inside: point.x >= left && point.y >= top && point.y <= bottom };
  }

  // Returns the index of the batch whose interval is nearest to a time, within a few pixels, or -1.
  function nearest(time, interval) {
    let best = -1, least = (5 / width) * span;
    batches.forEach((batch, b) => {
      const [begin, finish] = interval(batch), distance = Math.max(begin - time, time - finish, 0);
      if (distance < least) [best, least] = [b, distance];
    });
    return best;
  }

  function cargo(batch) {
    const names = batch.jobs.slice(0, 8).map((job) => job.name + (job.late ? ` (late by ${show(job.late)})` : ""));
    return names.join(", ") + (batch.jobs.length > 8 ? ` and ${batch.jobs.length - 8} more` : "");
  }

  function describe({ time, y: height }) {
    const f = Math.min(customer, Math.floor((height - top) / (head + body + gap))), depth = height - y(f);
    let b, lines;
    if (f === customer) {
      b = nearest(time, (batch) => [batch.delivered, batch.delivered]);
      if (b >= 0) lines = [`Batch ${b + 1} reaches the customer`, cargo(batches[b])];
    } else if (depth > head + body) {
      const way = ((depth - head - body) / gap) * factories[f].transport;
      b = nearest(time, (batch) => [batch.finish[f] + way, batch.finish[f] + way]);
      const route = `${factories[f].name} to ${factories[f + 1]?.name ?? "the customer"}`;
      if (b >= 0) lines = [route, `Leaves at ${show(batches[b].finish[f])}, arrives at ${show(arrive(batches[b], f))}`, cargo(batches[b])];
    } else {
      b = nearest(time, (batch) => [batch.begin[f] - factories[f].setup, batch.finish[f]]);
      if (b >= 0) lines = describeStop(batches[b], f, depth > head ? time : NaN);
    }
    if (!lines) return {};
    return { b, lines: [...lines, `Batch ${b + 1}: load ${batches[b].load}, delivered at ${show(batches[b].delivered)}`] };
  }

  function describeStop(batch, f, time) {
    const { name, setup } = factories[f];
    const run = runs(batch, f).find((run) => run.begin <= time && time <= run.finish);
    if (!run) return [`${name}: ${show(batch.begin[f])} to ${show(batch.finish[f])}`, setup && `After a set-up of ${show(setup)}`, cargo(batch)];
    const { job } = run;
    return [
      job.name,
      `${name}: ${show(run.begin)} to ${show(run.finish)}`,
      job.ready && `Ready at ${show(job.ready)}`,
      job.due !== undefined && `Due at ${show(job.due)}: ` + (job.late ? `late by ${show(job.late)}` : "on time"),
    ];
  }

  function outline(b) {
    focus.replaceChildren();
    const batch = batches[b];
    if (!batch) return;
    factories.forEach((_, f) => box(focus, batch.begin[f], batch.finish[f], y(f), head + body, {}));
    add(focus, "path", { d: legs(batch) });
  }

  function hover(event) {
    const at = pointer(event), { b, lines } = at.inside ? describe(at) : {};
    outline(b);
    tip.hidden = !lines;
    if (!lines) return;
    tip.replaceChildren(...lines.filter(Boolean).map((line) => Object.assign(document.createElement("p"), { textContent: line })));
    const place = (at, size, limit) => Math.max(0, at + 14 + size > limit ? at - 14 - size : at + 14) + "px";
    tip.style.left = place(event.clientX, tip.offsetWidth, document.documentElement.clientWidth);
    tip.style.top = place(event.clientY, tip.offsetHeight, innerHeight);
  }

  let held = 0;
  svg.addEventListener("pointerdown", (event) => {
    held = pointer(event).time;
    svg.setPointerCapture(event.pointerId);
    hover(event);
  });
  svg.addEventListener("pointermove", (event) => {
    if (svg.hasPointerCapture(event.pointerId) && span < horizon) view(from + held - pointer(event).time, span);
    else hover(event);
  });
  svg.addEventListener("pointerleave", () => {
    tip.hidden = true;
    outline(-1);
  });
  svg.addEventListener("dblclick", (event) => zoom(3, pointer(event).time));
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, pointer(event).time);
  }, { passive: false });
  svg.addEventListener("keydown", (event) => ({
    "+": () => zoom(2),
    "-": () => zoom(0.5),
    ArrowLeft: () => view(from - span / 5, span),
    ArrowRight: () => view(from + span / 5, span),
  })[event.key]?.());
  $("in").onclick = () => zoom(2);
  $("out").onclick = () => zoom(0.5);
  $("all").onclick = () => view(0, horizon);

  const table = $("shipments").querySelector("tbody");
  table.onclick = (event) => {
    const b = event.target.closest("tr").sectionRowIndex;
    if (!getSelection().isCollapsed) return;
    const { begin: [begin], delivered } = batches[b];
    view(begin - (delivered - begin) * 0.1, (delivered - begin) * 1.2);
    outline(b);
    $("schedule").scrollIntoView({ block: "nearest" });
  };
  $("find").oninput = ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    [...table.rows].forEach((row, b) => (row.hidden = !batches[b].jobs.some((job) => job.name.toLowerCase().includes(wanted))));
  };

  for (const title of overview.querySelectorAll("title")) title.remove();
  $("shipments").classList.add("linked");
  $("tools").hidden = $("find").hidden = false;
  view(0, horizon);
})();
