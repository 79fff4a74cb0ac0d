#include "hpi_monitor.h"

/* Word offsets among the port's registers. From the CPU's side, a 1 clears DSPINT and sets HINT. */
#define PWREMU_MGMT 1
#define HPIC 12
#define DSPINT 0x2u
#define HINT 0x4u

enum state { NOT_STARTED, RUNNING, STOPPED };
enum command { NONE, STOP, RESUME, SET_PWREMU, DISMISS };

/* hpi_monitor_entry.s defines the mailbox and knows these offsets. The saved registers follow. */
struct mailbox {
    unsigned magic;
    unsigned version;
    unsigned bytes;
    unsigned state;
    unsigned command;
    unsigned argument;
    unsigned refused;
    unsigned stops;
    unsigned hint_was_set;
    unsigned pwremu;
    unsigned reserved[3];
    volatile unsigned *port;
    void (*handler)(void);
    void (*serve)(volatile struct mailbox *);
};

/* Both compilers reach a struct by its whole address, so it need not lie near the data pointer. */
extern volatile struct mailbox hpi_monitor;

static void obey_until_resumed(volatile struct mailbox *box)
{
    volatile unsigned *port = box->port;

    for (;;) {
        unsigned command = box->command;

        if (command == NONE)
            continue;
        box->refused = command > DISMISS;
        if (command == RESUME)
            return;
        if (command == SET_PWREMU)
            port[PWREMU_MGMT] = box->argument;
        box->pwremu = port[PWREMU_MGMT];
        box->command = NONE;
    }
}

/* Runs with interrupts off and the registers saved. It uses no global, since B14 may hold anything. */
static void serve(volatile struct mailbox *box)
{
    volatile unsigned *port = box->port;
    unsigned command = box->command;

    port[HPIC] = DSPINT;
    if (command != STOP) {
        /* Zeroing a zero could wipe out a command that has only just come. */
        if (command != NONE)
            box->command = NONE;
        return;
    }

    /* A HINT that the program had set is not the debugger's to clear. */
    box->hint_was_set = (port[HPIC] & HINT) != 0;
    box->pwremu = port[PWREMU_MGMT];
    box->stops++;
    box->state = STOPPED;
    port[HPIC] = HINT;
    obey_until_resumed(box);
    box->state = RUNNING;
    box->command = NONE;
}

void hpi_monitor_init(unsigned port_registers, void (*handler)(void))
{
    volatile struct mailbox *box = &hpi_monitor;

    box->port = (volatile unsigned *)port_registers;
    box->handler = handler;
    box->serve = serve;
    box->command = NONE;
    box->port[HPIC] = DSPINT;
    box->state = RUNNING;
}
