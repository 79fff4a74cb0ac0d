/* What the files of the Linux program share. Include this first. */
#ifndef HPI_LINUX_PROGRAM_H
#define HPI_LINUX_PROGRAM_H

#define _DEFAULT_SOURCE
#define _FILE_OFFSET_BITS 64

#include "../hpi_bridge.h"

#define TOKEN_VARIABLE "HPI_DEBUG_TOKEN"

enum exit_status { EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

/* Prints an error and exits. */
void fail(enum exit_status status, const char *format, ...) __attribute__((noreturn, format(printf, 2, 3)));

/* Decimal, or hex after 0x. `what` names it in the error. */
uint64_t parse_number(const char *text, const char *what, uint64_t most);

struct endpoint {
    int descriptor;
    bool is_serial;
};

/* Opens tcp://HOST:PORT or serial:PATH?baud=N, and prints "listening on URL". */
struct endpoint open_endpoint(const char *url, bool has_token);

/* Offers the port to clients, and never returns. `token` may be NULL. */
void serve(const struct hpi_port *port, const char *url, const char *token) __attribute__((noreturn));

/* An HPI whose control pins hang on address lines. */
struct mapping {
    const char *path;
    uint64_t base;
    unsigned width;
    uint64_t offsets[4];  /* by enum hpi_access */
    uint64_t second_half; /* added to an offset to raise HHWIL */
    uint64_t read;        /* added to an offset to raise HR/W */
    bool sees_hrdy;
    const char *reset_command;
    volatile uint8_t *window;
};

struct hpi_port open_mapped_port(struct mapping *mapping);

#endif
