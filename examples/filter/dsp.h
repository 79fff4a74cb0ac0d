/* What the example needs of the C6457. */
#ifndef DSP_H
#define DSP_H

/* From the CPU's side, writing 1 clears DSPINT and sets HINT. Never write back what was read. */
#define HPIC (*(volatile unsigned *)0x02880030)
#define DSPINT (1u << 1)
#define HINT (1u << 2)

/* In start.s. dspint_entry is the interrupt routine, which calls on_dspint. */
void enable_dspint(void);
void dspint_entry(void);
void on_dspint(void);

/* Sleeps until an interrupt. */
#define idle() __asm__ volatile("idle" ::: "memory")

/* In printf.c. It knows %d and %s. */
int printf(const char *format, ...);

#endif
