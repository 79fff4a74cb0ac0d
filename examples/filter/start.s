; The interrupt vectors, the start-up code, and the way from an interrupt into C.

	.equ	INTMUX1, 0x01800104
	.equ	DSPINT_EVENT, 15

; Each vector is a fetch packet. The first lies at 0x00800000, where the host's DSPINT starts the CPU.
	.section .vectors, "ax"
	.global	_c_int00
	.type	_c_int00, @function
_c_int00:
	b	.S1	start
	nop	5
	.size	_c_int00, . - _c_int00

	.org	4 * 32
int4_vector:
	b	.S1	hpi_monitor_entry
	nop	5
	.balign	32

	.text
	.type	start, @function
start:
	mvkl	.S2	__stack_top, B15
	mvkh	.S2	__stack_top, B15
	mvkl	.S2	__c6xabi_DSBT_BASE, B14
	mvkh	.S2	__c6xabi_DSBT_BASE, B14

; A second boot finds the first one's values in memory.
	mvkl	.S1	__zero_start, A4
	mvkh	.S1	__zero_start, A4
	mvkl	.S1	__zero_end, A5
	mvkh	.S1	__zero_end, A5
	mvk	.S1	0, A3
.Lclear:
	cmpltu	.L1	A4, A5, A0
[A0]	b	.S1	.Lclear
[A0]	stw	.D1T1	A3, *A4++
	nop	4

	callp	.S2	main, B3
	.size	start, . - start

	.global	C$$EXIT
C$$EXIT:
	nop
	b	.S1	C$$EXIT
	nop	5

; Routes the DSPINT event to INT4, and enables that in IER (with NMIE) and in CSR.
	.global	enable_dspint
	.type	enable_dspint, @function
enable_dspint:
	mvkl	.S2	_c_int00, B4
	mvkh	.S2	_c_int00, B4
	mvc	.S2	B4, ISTP

	mvkl	.S1	INTMUX1, A4
	mvkh	.S1	INTMUX1, A4
	ldw	.D1T1	*A4, A5
	mvk	.S1	DSPINT_EVENT, A3
	nop	3
	clr	.S1	A5, 0, 6, A5
	or	.L1	A5, A3, A5
	stw	.D1T1	A5, *A4

	mvk	.S2	(1 << 4) | (1 << 1), B4
	mvc	.S2	B4, IER
	mvc	.S2	CSR, B4
	or	.L2	1, B4, B4
	mvc	.S2	B4, CSR
	b	.S2	B3
	nop	5
	.size	enable_dspint, . - enable_dspint

; Calls on_dspint, and keeps every register that a C function may change.
	.global	dspint_entry
	.type	dspint_entry, @function
dspint_entry:
	.irp	pair, 1:A0, 3:A2, 5:A4, 7:A6, 9:A8, 17:A16, 19:A18, 21:A20, 23:A22, 25:A24, 27:A26, 29:A28, 31:A30
	stdw	.D2T1	A\pair, *--B15
	.endr
	.irp	pair, 1:B0, 3:B2, 5:B4, 7:B6, 9:B8, 17:B16, 19:B18, 21:B20, 23:B22, 25:B24, 27:B26, 29:B28, 31:B30
	stdw	.D2T2	B\pair, *--B15
	.endr
	mvc	.S2	ILC, B0
	mvc	.S2	RILC, B1
	stdw	.D2T2	B1:B0, *--B15

; A C function may use the word that B15 points at.
	sub	.D2	B15, 8, B15
	callp	.S2	on_dspint, B3
	add	.D2	B15, 8, B15

	lddw	.D2T2	*B15++, B1:B0
	nop	4
	mvc	.S2	B0, ILC
	mvc	.S2	B1, RILC
	.irp	pair, 31:B30, 29:B28, 27:B26, 25:B24, 23:B22, 21:B20, 19:B18, 17:B16, 9:B8, 7:B6, 5:B4, 3:B2, 1:B0
	lddw	.D2T2	*B15++, B\pair
	.endr
	.irp	pair, 31:A30, 29:A28, 27:A26, 25:A24, 23:A22, 21:A20, 19:A18, 17:A16, 9:A8, 7:A6, 5:A4, 3:A2, 1:A0
	lddw	.D2T1	*B15++, A\pair
	.endr
	b	.S2	IRP
	nop	5
	.size	dspint_entry, . - dspint_entry

; libgcc's division names these, and would pull in the unwinder to define them.
	.irp	n, 0, 1, 2, 3, 4
	.weak	__c6xabi_unwind_cpp_pr\n
	.set	__c6xabi_unwind_cpp_pr\n, 0
	.endr
