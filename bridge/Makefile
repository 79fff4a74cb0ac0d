# Builds the Linux program. For another processor: make CC=arm-linux-gnueabihf-gcc
CFLAGS ?= -O2 -Wall -Wextra
LIMITS = -DHPI_BRIDGE_FRAME_BYTES=4096 -DHPI_BRIDGE_WINDOW=32
PROGRAM ?= hpi-bridge
SOURCES = $(wildcard *.c linux/*.c)

$(PROGRAM): $(SOURCES) $(wildcard *.h linux/*.h)
	$(CC) -std=c99 $(LIMITS) $(CFLAGS) $(LDFLAGS) -o $@ $(SOURCES)
