#!/usr/bin/env bash
# Builds filter.out with GCC for the C6000. Without optimisation, every line and local can be looked at.
set -euo pipefail
cd "$(dirname "$0")"

tic6x-elf-gcc -march=c64x+ -g -O0 -Wall -Wextra -ffreestanding -nostdlib \
  -ffile-prefix-map="$PWD"=. -ffile-prefix-map="$(tic6x-elf-gcc -print-file-name=include)"=include \
  -I../../firmware -T filter.ld -Wl,--no-warn-rwx-segments -o filter.out \
  start.s filter.c printf.c ../../firmware/hpi_monitor.c ../../firmware/hpi_monitor_entry.s -lgcc
chmod -x filter.out
