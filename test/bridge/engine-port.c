/*
 * The bridge and its Linux server, with port functions that ask the test's engine through descriptor 3.
 * Usage: engine-port WIDTH URL WIRES [TOKEN], where WIRES is "all" or "bus".
 */
#include "../../bridge/linux/program.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define ENGINE 3

enum question { STROBE, CLOCK, RESET, HINT, SLEEP };

static bool ask(enum question question, uint32_t pins, uint32_t *data)
{
    uint32_t asked[3] = {question, pins, *data};
    uint32_t answer[2];

    if (write(ENGINE, asked, sizeof asked) != sizeof asked ||
        recv(ENGINE, answer, sizeof answer, MSG_WAITALL) != sizeof answer)
        exit(0);
    *data = answer[1];
    return answer[0];
}

static uint32_t ask_simply(enum question question, uint32_t data)
{
    ask(question, 0, &data);
    return data;
}

static bool strobe(void *context, const struct hpi_strobe *strobe, uint32_t *data)
{
    (void)context;
    return ask(STROBE, strobe->access | (strobe->read ? 4u : 0) | (strobe->second_half ? 8u : 0) | (strobe->wait ? 16u : 0),
               data);
}

static uint32_t microseconds(void *context)
{
    (void)context;
    return ask_simply(CLOCK, 0);
}

static bool reset(void *context)
{
    (void)context;
    return ask_simply(RESET, 0);
}

static bool hint(void *context)
{
    (void)context;
    return ask_simply(HINT, 0);
}

static void sleep_for(void *context, uint32_t duration)
{
    (void)context;
    ask_simply(SLEEP, duration);
}

int main(int count, char **arguments)
{
    bool all_wires = strcmp(arguments[3], "all") == 0;
    struct hpi_port port = {
        .width = (unsigned)atoi(arguments[1]),
        .sees_hrdy = all_wires,
        .strobe = strobe,
        .microseconds = microseconds,
        .reset = all_wires ? reset : NULL,
        .hint = all_wires ? hint : NULL,
        .sleep = sleep_for,
    };

    serve(&port, arguments[2], count > 4 ? arguments[4] : NULL);
}
