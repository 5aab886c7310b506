//go:build linux

package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// withCPULimit returns a context that ends once this process and its children
// have used that much CPU time. RLIMIT_CPU samples the time, and on a busy
// machine is off by a quarter or more.
func withCPULimit(limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		for ctx.Err() == nil && familyCPU() <= limit {
			time.Sleep(time.Second)
		}
		cancel()
	}()
	return ctx, cancel
}

// familyCPU reads the fields of proc_pid_stat(5), counted from the one after the name.
func familyCPU() (spent time.Duration) {
	const parent, user, system, tick = 1, 11, 12, 10 * time.Millisecond
	self := strconv.Itoa(os.Getpid())
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		// A process may be gone by now, which leaves no fields.
		stat, _ := os.ReadFile(path)
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		if len(fields) > system && (fields[parent] == self || path == "/proc/"+self+"/stat") {
			for _, field := range fields[user : system+1] {
				ticks, _ := strconv.Atoi(field)
				spent += time.Duration(ticks) * tick
			}
		}
	}
	return spent
}
