package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/urfave/cli/v2"
)

// arrange rewrites a command line as the command, its flags, "--" and its
// files, since urfave/cli reads no flag after the first file name. It words
// the errors too, which the library would follow with a page of help.
func arrange(app *cli.App, args []string) ([]string, error) {
	flags, files := split(app, args)
	named := func(names ...string) func(given) bool {
		return func(g given) bool { return slices.Contains(names, g.name) }
	}
	if len(files) == 0 && slices.ContainsFunc(flags, named("version", "v", "V")) {
		flags, files = slices.DeleteFunc(flags, named("version", "v", "V")), []string{"version"}
	}
	if slices.ContainsFunc(flags, named("help", "h")) {
		flags = slices.DeleteFunc(flags, func(g given) bool { return g.name != "json" })
		files = append([]string{"help"}, files[:min(1, len(files))]...)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf(`name a command, as in "%s solve orders.csv"; "%[1]s --help" lists them`, app.Name)
	}
	command, err := findCommand(app, files[0])
	if err != nil {
		return nil, err
	}
	arranged := []string{command.Name}
	seen := map[string]string{}
	for _, g := range flags {
		name, err := g.check(app, command, seen)
		if err != nil {
			return nil, err
		}
		arranged = append(arranged, "--"+name+"="+seen[name])
	}
	return slices.Concat(arranged, []string{"--"}, files[1:]), nil
}

// given is a flag as the user typed it.
type given struct {
	typed, name, value string
	hasValue           bool
}

// split parts the flags from the other words. A name takes a value in every
// command or in none, so flags may stand before the command as well.
func split(app *cli.App, args []string) (flags []given, words []string) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return flags, append(words, args[i+1:]...)
		}
		if len(arg) < 2 || arg[0] != '-' {
			words = append(words, arg)
			continue
		}
		var g given
		g.typed, g.value, g.hasValue = strings.Cut(arg, "=")
		g.name = strings.TrimPrefix(g.typed[1:], "-")
		wantsValue := slices.ContainsFunc(app.Commands, func(c *cli.Command) bool { return takesValue(findFlag(c, g.name)) })
		if wantsValue && !g.hasValue && i+1 < len(args) && !strings.HasPrefix(args[i+1], "--") {
			i++
			g.value, g.hasValue = args[i], true
		}
		flags = append(flags, g)
	}
	return flags, words
}

// check returns the flag's full name, under which it notes the value in seen.
func (g given) check(app *cli.App, command *cli.Command, seen map[string]string) (string, error) {
	flag := findFlag(command, g.name)
	if flag == nil {
		return "", g.unknown(app, command)
	}
	name, value := flag.Names()[0], g.value
	if !takesValue(flag) {
		if !g.hasValue {
			value = "true"
		} else if _, err := strconv.ParseBool(value); err != nil {
			return "", fmt.Errorf("--%s takes no value", name)
		}
	} else if value == "" {
		return "", fmt.Errorf("--%s needs a value", name)
	}
	if choices := choicesOf(flag); choices != nil {
		if value = strings.ToLower(value); !slices.Contains(choices, value) {
			return "", fmt.Errorf("--%s %q is not known: use %s", name, g.value, either(choices))
		}
	}
	if first, twice := seen[name]; twice && first != value && !repeats(flag) {
		return "", fmt.Errorf("--%s is given twice, as %q and %q", name, first, value)
	}
	seen[name] = value
	return name, nil
}

func (g given) unknown(app *cli.App, command *cli.Command) error {
	var owners, names []string
	for _, other := range app.Commands {
		if findFlag(other, g.name) != nil {
			owners = append(owners, other.Name)
		}
	}
	for _, flag := range command.Flags {
		names = append(names, flag.Names()[0])
	}
	hint := fmt.Sprintf(`see "%s %s --help"`, app.Name, command.Name)
	if owners != nil {
		hint = "it goes with " + either(owners)
	} else if near := nearest(g.name, names); near != "" {
		hint = "did you mean --" + near + "?"
	}
	return fmt.Errorf("%s has no flag %s: %s", command.Name, g.typed, hint)
}

func findCommand(app *cli.App, name string) (*cli.Command, error) {
	if command := app.Command(name); command != nil {
		return command, nil
	}
	hint := fmt.Sprintf(`"%s --help" lists them`, app.Name)
	if near := nearest(name, commandNames(app)); near != "" {
		hint = "did you mean " + near + "?"
	} else if strings.Contains(name, ".") {
		hint = fmt.Sprintf(`did you mean "%s solve %s"?`, app.Name, name)
	}
	return nil, fmt.Errorf("unknown command %q: %s", name, hint)
}

func commandNames(app *cli.App) (names []string) {
	for _, command := range app.Commands {
		names = append(names, command.Name)
	}
	return names
}

// nearest returns the name that word is a slip, a short form or a long form of, if there is one.
func nearest(word string, names []string) (best string) {
	const tooFar = 3
	least := tooFar
	for _, name := range names {
		distance := levenshtein.ComputeDistance(strings.ToLower(word), name)
		if len(word) >= tooFar && (strings.HasPrefix(name, word) || strings.HasPrefix(word, name)) {
			distance = min(distance, tooFar-1)
		}
		if distance < least && distance < len(word) {
			best, least = name, distance
		}
	}
	return best
}

// either joins words as "a, b or c".
func either(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
