/*
 * The bridge at its default limits, for the fuzzer. Each input on standard input is a length and that many
 * bytes, and goes to a new bridge. What the bridge sends goes to standard output.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "../../bridge/hpi_bridge.h"

static uint32_t clock_now;

/* It holds one value for good, and shows HRDY on some reads, so that every way out of a cycle is taken. */
static bool strobe(void *context, const struct hpi_strobe *strobe, uint32_t *data)
{
    (void)context;
    assert(*data <= UINT16_MAX);
    if (strobe->read)
        *data = clock_now * 2654435761u;
    return *data != 0xFFFF;
}

static uint32_t microseconds(void *context)
{
    (void)context;
    return clock_now += 997;
}

static bool sometimes(void *context)
{
    return microseconds(context) % 3 == 0;
}

static void send_bytes(void *context, const uint8_t *bytes, size_t count)
{
    fwrite(bytes, 1, count, context);
}

int main(void)
{
    static const struct hpi_port port = {NULL, 16, true, strobe, microseconds, sometimes, sometimes, NULL};
    uint32_t length;

    while (fread(&length, sizeof length, 1, stdin) == 1) {
        /* On the heap, where the sanitizer sees both ends of each. */
        struct hpi_bridge *bridge = malloc(sizeof *bridge);
        struct hpi_line *line = malloc(sizeof *line);
        uint8_t *input = malloc(length);

        clock_now = UINT32_MAX - 5000;
        hpi_bridge_init(bridge, &port, "word");
        hpi_line_init(line, send_bytes, stdout);
        hpi_bridge_receive(bridge, line, input, fread(input, 1, length, stdin));
        fflush(stdout);
        free(input);
        free(line);
        free(bridge);
    }
    return 0;
}
