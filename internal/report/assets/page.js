// Adds zoom, details on hover and search to a page that is complete without them.
"use strict";
(() => {
  const $ = (id) => document.getElementById(id);
  const { layout, shades, places, factories, batches } = JSON.parse($("data").textContent);
  const { left, width, top, head, body, gap, mostBars, mostBands, mostInFull } = layout;
  const svg = $("gantt"), overview = $("plot"), tip = $("tip");
  const unit = 10 ** places, horizon = layout.horizon * unit, customer = factories.length;
  const letterWidth = 6.4, lineHeight = 11, thinHead = 3, hatchHeight = 5;
  const overviewNote = $("band").textContent;
  const colour = (name) => getComputedStyle(svg).getPropertyValue("--" + name);
  const [ink, muted, grid, setUp, alarm] = ["ink", "muted", "grid", "setup", "alarm"].map(colour);
  let from = 0, span = horizon, written = 0;

  const x = (time) => left + ((time - from) / span) * width;
  const y = (f) => top + f * (head + body + gap);
  const bottom = y(customer) + layout.customer;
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
    if (x2 < x1) return { room: -1 };
    add(parent, "rect", { x: x1, y, width: Math.max(x2 - x1, 0.6), height, ...attributes });
    return { middle: (x1 + x2) / 2, room: x2 - x1 };
  }
  const legs = (batch) =>
    factories.map((_, f) => `M${x(batch.finish[f])} ${y(f) + head + body}L${x(arrive(batch, f))} ${y(f + 1)}`).join("");

  function roundUp(value) {
    const power = 10 ** Math.floor(Math.log10(Math.max(1, value)));
    return [1, 2, 5, 10].find((factor) => factor * power >= value) * power;
  }
  const write = (x, y, text, style) => add(detail, "text", { x, y, "text-anchor": "middle", fill: ink, ...style }, text);

  function drawAxis() {
    const step = roundUp(span / 12);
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
      if (job.late) {
        box(detail, begin, finish, y(f) + head + body - hatchHeight, hatchHeight, { fill: "url(#late)" });
        box(detail, begin, finish, y(f) + head, body, { fill: "none", stroke: alarm, "stroke-width": 1.2 });
      }
      drawName(job.forms, middle, y(f) + head + (body - hatchHeight / 2) / 2, room);
    }
  }

  function drawName(forms, x, y, room) {
    for (const { lines, width } of forms) {
      const thickness = lines.length * lineHeight, lying = width + 2 <= room && thickness <= body;
      if (!lying && (width > body - hatchHeight || thickness - 2 > room)) continue;
      const style = lying ? {} : { "font-size": 10, transform: `rotate(-90 ${x} ${y})` };
      return lines.forEach((line, i) => write(x, y - thickness / 2 + (i + 1) * lineHeight - 2, line, style));
    }
  }

  // A band is the batches of one colour, and a bar the batches of one box.
  function drawBand(first, band, shade, { stride, withJobs, inFull, timed }) {
    const bars = Array.from({ length: Math.ceil(band.length / stride) }, (_, i) => band.slice(i * stride, (i + 1) * stride));
    const label = band.length > 1 ? `${first + 1}–${first + band.length}` : String(first + 1);
    const edge = inFull ? { stroke: shade.dark, "stroke-width": 0.3 } : { "shape-rendering": "crispEdges" };
    factories.forEach(({ setup }, f) => {
      for (const bar of bars) {
        const begin = bar[0].begin[f];
        if ((setup / span) * width >= 1) box(detail, begin - setup, begin, y(f) + head, body, { fill: setUp });
        if (withJobs) drawJobs(bar[0], f, shade);
        else box(detail, begin, bar.at(-1).finish[f], y(f) + head, body, { fill: shade.light, ...edge });
      }
      const { middle, room } = box(detail, band[0].begin[f], band.at(-1).finish[f], y(f), head, { fill: shade.dark });
      if (room < label.length * letterWidth * 0.9 + 1) return;
      if (head > thinHead) write(middle, y(f) + head / 2 + 3.5, label, { "font-size": 10, "font-weight": 600, fill: "#fff" });
      else if (!withJobs) write(middle, y(f) + head + body / 2 + 3.5, label, { "font-size": 10 });
    });
    for (const bar of bars) {
      const last = bar.at(-1), late = bar.some((batch) => batch.late);
      if (inFull || bar === bars.at(-1)) add(detail, "path", { d: legs(last), fill: "none", stroke: shade.dark, "stroke-width": withJobs ? 1 : 0.5 });
      const transform = `translate(${x(last.delivered)} ${y(customer)}) scale(${inFull ? 1 : 0.5})`;
      add(detail, "path", { d: late ? "M0 0l6 11h-12z" : "M0 0a4 4 0 0 0 0 8a4 4 0 0 0 0 -8", transform, fill: late ? alarm : shade.dark });
      if (withJobs) drawTimes(last, first, timed);
    }
  }

  function drawTimes({ delivered, late }, b, timed) {
    const half = show(delivered).length * letterWidth * 0.45;
    if (timed && x(delivered) - half > written + 4 && x(delivered) + half <= left + width) {
      write(x(delivered), y(customer) + 21, show(delivered), { "font-size": 10 });
      written = x(delivered) + half;
    }
    if (late) add(detail, "path", { d: `M${x(delivered - late)} ${bottom - 5 - (b % 3) * 3}v5m0 -2.5H${x(delivered)}`, fill: "none", stroke: alarm });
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
    $("band").textContent = overviewNote;
    if (!zoomed) return;
    drawAxis();
    const inView = (f) => batches.filter((batch) => batch.finish[f] >= from && batch.begin[f] <= from + span);
    const lanes = factories.map((_, f) => inView(f));
    const most = Math.max(...lanes.map((lane) => lane.length));
    const withJobs = lanes.every((lane) => lane.reduce((sum, batch) => sum + batch.jobs.length, 0) <= Math.min(mostInFull, mostBars));
    const scale = { withJobs, stride: Math.max(1, Math.ceil(most / mostBars)), inFull: most <= mostInFull, timed: most <= 2 * mostBands };
    const size = withJobs ? 1 : roundUp(most / mostBands);
    written = left;
    for (let first = 0; first < batches.length; first += size) {
      const band = batches.slice(first, first + size);
      if (band.at(-1).delivered >= from && band[0].begin[0] - factories[0].setup <= from + span) {
        drawBand(first, band, shades[(first / size) % shades.length], scale);
      }
    }
    $("band").textContent = size > 1 ? `One colour for every ${size} batches` + (scale.stride > 1 ? `, one mark for ${scale.stride}` : "") : "";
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
  $("filter").oninput = () => {
    const text = $("find").value.trim().toLowerCase(), lateOnly = $("late-only")?.checked;
    const wanted = (job) => job.name.toLowerCase().includes(text) && (job.late || !lateOnly);
    [...table.rows].forEach((row, b) => (row.hidden = !batches[b].jobs.some(wanted)));
  };

  for (const title of overview.querySelectorAll("title")) title.remove();
  $("shipments").classList.add("linked");
  $("tools").hidden = $("filter").hidden = false;
  view(0, horizon);
})();
