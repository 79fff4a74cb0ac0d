/* hpi-bridge: the bridge for an HPI that Linux maps through /dev/mem or UIO. */
#include "program.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_OFFSET 0x0FFFFFFF

static const char USAGE[] =
    "Usage: hpi-bridge --map FILE --base ADDRESS --width 16|32 [options]\n"
    "\n"
    "  --map FILE            /dev/mem, or a UIO device such as /dev/uio0\n"
    "  --base ADDRESS        the HPI's physical address; with UIO, the map's number times the page size\n"
    "  --width 16|32         the HPI's width\n"
    "  --hpic OFFSET         where HCNTL is 00 (0x0)\n"
    "  --hpid-inc OFFSET     where HCNTL is 01 (0x4)\n"
    "  --hpia OFFSET         where HCNTL is 10 (0x8)\n"
    "  --hpid OFFSET         where HCNTL is 11 (0xC)\n"
    "  --hhwil OFFSET        added for the second halfword, in HPI16 (0x2)\n"
    "  --read OFFSET         added for a read, if HR/W hangs on an address line (0x0)\n"
    "  --no-hrdy             HRDY is not wired to the bus controller's wait input\n"
    "  --reset-command TEXT  a shell command that pulses the DSP's reset, in under 3 s\n"
    "  --listen URL          tcp://HOST:PORT or serial:PATH?baud=N (tcp://127.0.0.1:6457)\n"
    "  --token-file FILE     holds the token that clients must give; else " TOKEN_VARIABLE " does\n";

/* The first four are the values of enum hpi_access. */
enum flag { HPIC, HPID_INC, HPIA, HPID, HHWIL, READ, MAP, BASE, WIDTH, NO_HRDY, RESET, LISTEN, TOKEN, HELP, FLAGS };

static const struct option OPTIONS[] = {
    {"hpic", required_argument, NULL, HPIC},
    {"hpid-inc", required_argument, NULL, HPID_INC},
    {"hpia", required_argument, NULL, HPIA},
    {"hpid", required_argument, NULL, HPID},
    {"hhwil", required_argument, NULL, HHWIL},
    {"read", required_argument, NULL, READ},
    {"map", required_argument, NULL, MAP},
    {"base", required_argument, NULL, BASE},
    {"width", required_argument, NULL, WIDTH},
    {"no-hrdy", no_argument, NULL, NO_HRDY},
    {"reset-command", required_argument, NULL, RESET},
    {"listen", required_argument, NULL, LISTEN},
    {"token-file", required_argument, NULL, TOKEN},
    {"help", no_argument, NULL, HELP},
    {NULL, 0, NULL, 0},
};

static const char *flags[FLAGS] = {
    [HPIC] = "0x0", [HPID_INC] = "0x4", [HPIA] = "0x8", [HPID] = "0xC",
    [HHWIL] = "0x2", [READ] = "0x0", [LISTEN] = "tcp://127.0.0.1:6457",
};

static void read_flags(int count, char **arguments)
{
    for (int flag; (flag = getopt_long(count, arguments, "", OPTIONS, NULL)) != -1;) {
        if (flag >= FLAGS)
            fail(EXIT_BAD_INPUT, "--help lists the flags.");
        flags[flag] = optarg ? optarg : "";
    }
    if (optind < count)
        fail(EXIT_BAD_INPUT, "hpi-bridge takes only flags. --help lists them.");
}

static uint64_t number_of(enum flag flag, uint64_t most)
{
    char name[32];

    snprintf(name, sizeof name, "--%s", OPTIONS[flag].name);
    return parse_number(flags[flag], name, most);
}

static struct mapping describe_mapping(void)
{
    struct mapping mapping = {.path = flags[MAP], .sees_hrdy = !flags[NO_HRDY], .reset_command = flags[RESET]};

    /* These have no defaults, since a wrong guess would write to some other device. */
    if (!flags[MAP] || !flags[BASE] || !flags[WIDTH])
        fail(EXIT_BAD_INPUT, "--map, --base and --width are needed. --help describes them.");
    if (strcmp(flags[WIDTH], "16") != 0 && strcmp(flags[WIDTH], "32") != 0)
        fail(EXIT_BAD_INPUT, "--width must be 16 or 32.");
    mapping.width = (unsigned)number_of(WIDTH, 32);
    mapping.base = number_of(BASE, INT64_MAX);
    for (enum flag flag = HPIC; flag <= HPID; flag++)
        mapping.offsets[flag] = number_of(flag, MAX_OFFSET);
    mapping.second_half = mapping.width == 16 ? number_of(HHWIL, MAX_OFFSET) : 0;
    mapping.read = number_of(READ, MAX_OFFSET);
    return mapping;
}

/* Without the byte order mark and the white space that an editor may put around it. */
static const char *read_token_file(const char *path)
{
    static char text[4096];
    FILE *file = fopen(path, "r");
    size_t length = file ? fread(text, 1, sizeof text - 1, file) : 0;
    char *token = text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);

    if (!file || ferror(file))
        fail(EXIT_BAD_INPUT, "Cannot read the token file %s: %s.", path, strerror(errno));
    fclose(file);
    if (strlen(text) != length)
        fail(EXIT_BAD_INPUT, "The token file %s is not plain text. Save it as ASCII or UTF-8.", path);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    token += strspn(token, " \t\r\n");
    if (!*token)
        fail(EXIT_BAD_INPUT, "The token file %s is empty.", path);
    return token;
}

static const char *find_token(void)
{
    const char *token = flags[TOKEN] ? read_token_file(flags[TOKEN]) : getenv(TOKEN_VARIABLE);

    if (token && strlen(token) > HPI_BRIDGE_MAX_TOKEN_BYTES)
        fail(EXIT_BAD_INPUT, "A token can be at most %d bytes long.", HPI_BRIDGE_MAX_TOKEN_BYTES);
    return token && *token ? token : NULL;
}

int main(int count, char **arguments)
{
    struct mapping mapping;
    struct hpi_port port;
    const char *token;

    read_flags(count, arguments);
    if (flags[HELP]) {
        fputs(USAGE, stdout);
        return 0;
    }
    mapping = describe_mapping();
    token = find_token();
    port = open_mapped_port(&mapping);
    serve(&port, flags[LISTEN], token);
}
