package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", ArgsUsage: "SHELL", Usage: "Print a completion script for bash, zsh or fish",
		Description: "Print a script that completes commands, flags and their values in bash, zsh\nor fish.",
		UsageText: examples(
			"completion bash > ~/.local/share/bash-completion/completions/flowbatch",
			`completion zsh > "${fpath[1]}/_flowbatch"`,
			"completion fish > ~/.config/fish/completions/flowbatch.fish"),
		Flags:  []cli.Flag{jsonFlag()},
		Action: action(complete),
	}
}

func complete(c *call) error {
	shell := c.Args().First()
	generate := map[string]func(*cli.App) []string{"bash": bashScript, "zsh": zshScript, "fish": fishScript}[shell]
	if generate == nil {
		return fmt.Errorf("no completion for the shell %q: use %s", shell, either(shells))
	}
	lines := generate(c.App)
	if c.Bool("json") {
		return printJSON(map[string]string{"shell": shell, "script": strings.Join(lines, "\n") + "\n"})
	}
	return printLines(lines...)
}

// argumentsOf returns the words that a command takes in place of files, if any.
func argumentsOf(app *cli.App, command *cli.Command) string {
	return strings.Join(map[string][]string{"completion": shells, "help": commandNames(app)}[command.Name], " ")
}

// quoted puts text in single quotes, in a way that all three shells read.
func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func bashScript(app *cli.App) []string {
	lines := []string{
		`_flowbatch() {`,
		`  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words=`,
		// Bash makes three words of --flag=value.
		`  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD-2]}; fi`,
		`  case $COMP_CWORD:${COMP_WORDS[1]}:$previous:$current in`,
		fmt.Sprintf(`    1:*) words="%s --help --version" ;;`, strings.Join(commandNames(app), " ")),
	}
	when := func(pattern, words string) {
		if words != "" {
			lines = append(lines, fmt.Sprintf(`    *:%s) words="%s" ;;`, pattern, words))
		}
	}
	for _, command := range app.Commands {
		flags := []string{"--help"}
		for _, flag := range command.Flags {
			flags = append(flags, "--"+flag.Names()[0])
			when(command.Name+":--"+flag.Names()[0]+":*", strings.Join(choicesOf(flag), " "))
		}
		when(command.Name+":*:-*", strings.Join(flags, " "))
		when(command.Name+":*:*", argumentsOf(app, command))
	}
	return append(lines, `  esac`, `  COMPREPLY=($(compgen -W "$words" -- "$current"))`, `}`, `complete -o default -F _flowbatch flowbatch`)
}

func zshScript(app *cli.App) []string {
	lines := []string{`#compdef flowbatch`, `_flowbatch() {`, `  local -a list=(`}
	for _, command := range app.Commands {
		lines = append(lines, "    "+quoted(command.Name+":"+command.Usage))
	}
	lines = append(lines, `  )`, `  if (( CURRENT == 2 )); then _describe command list; return; fi`,
		`  shift words; (( CURRENT-- ))`, `  case $words[1] in`)
	for _, command := range app.Commands {
		lines = append(lines, "    "+command.Name+`) _arguments \`)
		for _, flag := range command.Flags {
			usage, value := usageOf(flag)
			spec := "--" + flag.Names()[0] + "[" + usage + "]"
			if repeats(flag) {
				spec = "*" + spec
			}
			switch {
			case choicesOf(flag) != nil:
				spec += ":" + value + ":(" + strings.Join(choicesOf(flag), " ") + ")"
			case takesValue(flag):
				spec += ":" + value + ":_files"
			}
			lines = append(lines, "      "+quoted(spec)+` \`)
		}
		rest := "*:file:_files"
		if words := argumentsOf(app, command); words != "" {
			rest = ":name:(" + words + ")"
		}
		lines = append(lines, "      "+quoted(rest)+" ;;")
	}
	return append(lines, `  esac`, `}`, `if [[ $funcstack[1] == _flowbatch ]]; then _flowbatch "$@"; else compdef _flowbatch flowbatch; fi`)
}

func fishScript(app *cli.App) (lines []string) {
	for _, command := range app.Commands {
		lines = append(lines, fmt.Sprintf("complete -c flowbatch -n __fish_use_subcommand -f -a %s -d %s", command.Name, quoted(command.Usage)))
		within := "complete -c flowbatch -n " + quoted("__fish_seen_subcommand_from "+command.Name)
		if words := argumentsOf(app, command); words != "" {
			lines = append(lines, within+" -f -a "+quoted(words))
		}
		for _, flag := range command.Flags {
			usage, _ := usageOf(flag)
			line := within + " -l " + flag.Names()[0] + " -d " + quoted(usage)
			switch {
			case choicesOf(flag) != nil:
				line += " -x -a " + quoted(strings.Join(choicesOf(flag), " "))
			case takesValue(flag):
				line += " -r"
			}
			lines = append(lines, line)
		}
	}
	return lines
}
