package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v2"
)

// version is stamped into a release by the linker. Other builds have the one that Go records.
var version string

func versionCommand() *cli.Command {
	return &cli.Command{
		Name: "version", Usage: "Show the version; also --version",
		Flags: []cli.Flag{jsonFlag()},
		Action: action(func(c *call) error {
			number, platform := version, runtime.GOOS+"/"+runtime.GOARCH
			if info, ok := debug.ReadBuildInfo(); ok {
				number = cmp.Or(number, info.Main.Version)
			}
			number = cmp.Or(number, "(devel)")
			if c.Bool("json") {
				return printJSON(map[string]string{"version": number, "go": runtime.Version(), "platform": platform})
			}
			return printLines(fmt.Sprintf("flowbatch version %s (%s, %s)", number, runtime.Version(), platform))
		}),
	}
}
