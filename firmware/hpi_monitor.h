/*
 * A monitor that lets a host pause a C64x+ or C674x CPU through the HPI, and read its registers.
 * docs/boards.md says how to add it to a program, and describes the mailbox.
 */
#ifndef HPI_MONITOR_H
#define HPI_MONITOR_H

#ifdef __cplusplus
extern "C" {
#endif

/* Where the CPU finds the port's registers. */
#define HPI_MONITOR_C645X 0x02880000u
#define HPI_MONITOR_C6748 0x01E10000u

/*
 * Call this before enabling DSPINT's interrupt. It clears the DSPINT that booted the DSP.
 *
 * `handler` is the program's own interrupt routine for DSPINT, or 0. It is entered as if from the vector,
 * for each DSPINT that is not meant for the monitor, and returns through IRP.
 */
void hpi_monitor_init(unsigned port_registers, void (*handler)(void));

/* The vector of DSPINT's interrupt must branch here with every register intact. Never call it. */
void hpi_monitor_entry(void);

#ifdef __cplusplus
}
#endif

#endif
