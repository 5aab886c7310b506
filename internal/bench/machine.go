package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

func machine() string {
	return fmt.Sprintf("%s, %d cores, %s kernels, %s, %s/%s", processor(), runtime.NumCPU(), kernel.Active(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func processor() string {
	// Only Linux has the file.
	info, _ := os.ReadFile("/proc/cpuinfo")
	if model := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); model != nil {
		return string(model[1])
	}
	if model, err := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
		return strings.TrimSpace(string(model))
	}
	return "Unknown processor"
}
