; The monitor's mailbox, and its way in and out of the interrupt.
;
; This keeps to what TI's assembler and GNU's have in common, which leaves out macros and named constants.
; Each global has a second name with an underscore, for TI's COFF ABI.

	.global	hpi_monitor
	.global	_hpi_monitor
	.global	hpi_monitor_entry
	.global	_hpi_monitor_entry

; The mailbox must lie in L2 SRAM, where the host and the CPU see each other's writes.
	.data
	.align	4
hpi_monitor:
_hpi_monitor:
	.word	0x4850494D			; magic: "HPIM"
	.word	1				; version
	.word	384				; bytes
	.word	0				; state
	.word	0				; command
	.space	44				; the rest of struct mailbox
	.space	256				; A0 to A31 and B0 to B31, from word 16
	.space	64				; control registers, from word 80

	.text
hpi_monitor_entry:
_hpi_monitor_entry:
; The interrupted function may be using the word that B15 points at.
	stw	.D2T2	B0, *--B15[2]
	stw	.D2T2	B1, *+B15[1]
	mvkl	.S2	hpi_monitor, B1
	mvkh	.S2	hpi_monitor, B1
	ldw	.D2T2	*+B1[4], B0		; command
	ldw	.D2T2	*+B1[14], B1		; handler
	nop	4
[B0]	mvk	.S2	0, B1
[!B1]	b	.S2	hpi_monitor_save
	nop	5

; This DSPINT is the program's. B1 and B0 get their values back just as the branch lands.
	b	.S2	B1
||	ldw	.D2T2	*+B15[1], B1
	ldw	.D2T2	*B15++[2], B0
	nop	4

; B0 walks the mailbox, since AMR cannot make it circular.
hpi_monitor_save:
	mvkl	.S2	hpi_monitor + 64, B0
	mvkh	.S2	hpi_monitor + 64, B0
	stw	.D2T1	A0, *B0++
	stw	.D2T1	A1, *B0++
	stw	.D2T1	A2, *B0++
	stw	.D2T1	A3, *B0++
	stw	.D2T1	A4, *B0++
	stw	.D2T1	A5, *B0++
	stw	.D2T1	A6, *B0++
	stw	.D2T1	A7, *B0++
	stw	.D2T1	A8, *B0++
	stw	.D2T1	A9, *B0++
	stw	.D2T1	A10, *B0++
	stw	.D2T1	A11, *B0++
	stw	.D2T1	A12, *B0++
	stw	.D2T1	A13, *B0++
	stw	.D2T1	A14, *B0++
	stw	.D2T1	A15, *B0++
	stw	.D2T1	A16, *B0++
	stw	.D2T1	A17, *B0++
	stw	.D2T1	A18, *B0++
	stw	.D2T1	A19, *B0++
	stw	.D2T1	A20, *B0++
	stw	.D2T1	A21, *B0++
	stw	.D2T1	A22, *B0++
	stw	.D2T1	A23, *B0++
	stw	.D2T1	A24, *B0++
	stw	.D2T1	A25, *B0++
	stw	.D2T1	A26, *B0++
	stw	.D2T1	A27, *B0++
	stw	.D2T1	A28, *B0++
	stw	.D2T1	A29, *B0++
	stw	.D2T1	A30, *B0++
	stw	.D2T1	A31, *B0++
	ldw	.D2T1	*+B15[1], A1
	ldw	.D2T1	*B15++[2], A0
	nop	4
	stw	.D2T1	A0, *B0++
	stw	.D2T1	A1, *B0++
	stw	.D2T2	B2, *B0++
	stw	.D2T2	B3, *B0++
	stw	.D2T2	B4, *B0++
	stw	.D2T2	B5, *B0++
	stw	.D2T2	B6, *B0++
	stw	.D2T2	B7, *B0++
	stw	.D2T2	B8, *B0++
	stw	.D2T2	B9, *B0++
	stw	.D2T2	B10, *B0++
	stw	.D2T2	B11, *B0++
	stw	.D2T2	B12, *B0++
	stw	.D2T2	B13, *B0++
	stw	.D2T2	B14, *B0++
	stw	.D2T2	B15, *B0++
	stw	.D2T2	B16, *B0++
	stw	.D2T2	B17, *B0++
	stw	.D2T2	B18, *B0++
	stw	.D2T2	B19, *B0++
	stw	.D2T2	B20, *B0++
	stw	.D2T2	B21, *B0++
	stw	.D2T2	B22, *B0++
	stw	.D2T2	B23, *B0++
	stw	.D2T2	B24, *B0++
	stw	.D2T2	B25, *B0++
	stw	.D2T2	B26, *B0++
	stw	.D2T2	B27, *B0++
	stw	.D2T2	B28, *B0++
	stw	.D2T2	B29, *B0++
	stw	.D2T2	B30, *B0++
	stw	.D2T2	B31, *B0++
	mvc	.S2	IRP, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	AMR, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	ILC, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	RILC, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	CSR, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	ITSR, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	IER, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	IFR, B1
	stw	.D2T2	B1, *B0++
	mvc	.S2	ISTP, B1
	stw	.D2T2	B1, *B0++

; C needs linear addressing, and may use the word that B15 points at.
	mvk	.S2	0, B1
	mvc	.S2	B1, AMR
	sub	.D2	B15, 8, B15
	mvkl	.S2	hpi_monitor, B0
	mvkh	.S2	hpi_monitor, B0
	ldw	.D2T2	*+B0[15], B1		; serve
	mvkl	.S1	hpi_monitor, A4
	mvkh	.S1	hpi_monitor, A4
	mvkl	.S2	hpi_monitor_restore, B3
	mvkh	.S2	hpi_monitor_restore, B3
	b	.S2	B1
	nop	5

; The host may have changed any of these.
hpi_monitor_restore:
	mvkl	.S2	hpi_monitor + 320, B0
	mvkh	.S2	hpi_monitor + 320, B0
	ldw	.D2T2	*+B0[0], B4
	ldw	.D2T2	*+B0[1], B5
	ldw	.D2T2	*+B0[2], B6
	ldw	.D2T2	*+B0[3], B7
	nop	1
	mvc	.S2	B4, IRP
	mvc	.S2	B5, AMR
	mvc	.S2	B6, ILC
	mvc	.S2	B7, RILC
	mvkl	.S2	hpi_monitor + 64, B0
	mvkh	.S2	hpi_monitor + 64, B0
	ldw	.D2T1	*B0++, A0
	ldw	.D2T1	*B0++, A1
	ldw	.D2T1	*B0++, A2
	ldw	.D2T1	*B0++, A3
	ldw	.D2T1	*B0++, A4
	ldw	.D2T1	*B0++, A5
	ldw	.D2T1	*B0++, A6
	ldw	.D2T1	*B0++, A7
	ldw	.D2T1	*B0++, A8
	ldw	.D2T1	*B0++, A9
	ldw	.D2T1	*B0++, A10
	ldw	.D2T1	*B0++, A11
	ldw	.D2T1	*B0++, A12
	ldw	.D2T1	*B0++, A13
	ldw	.D2T1	*B0++, A14
	ldw	.D2T1	*B0++, A15
	ldw	.D2T1	*B0++, A16
	ldw	.D2T1	*B0++, A17
	ldw	.D2T1	*B0++, A18
	ldw	.D2T1	*B0++, A19
	ldw	.D2T1	*B0++, A20
	ldw	.D2T1	*B0++, A21
	ldw	.D2T1	*B0++, A22
	ldw	.D2T1	*B0++, A23
	ldw	.D2T1	*B0++, A24
	ldw	.D2T1	*B0++, A25
	ldw	.D2T1	*B0++, A26
	ldw	.D2T1	*B0++, A27
	ldw	.D2T1	*B0++, A28
	ldw	.D2T1	*B0++, A29
	ldw	.D2T1	*B0++, A30
	ldw	.D2T1	*B0++, A31
	ldw	.D2T2	*+B0[31], B31
	ldw	.D2T2	*+B0[30], B30
	ldw	.D2T2	*+B0[29], B29
	ldw	.D2T2	*+B0[28], B28
	ldw	.D2T2	*+B0[27], B27
	ldw	.D2T2	*+B0[26], B26
	ldw	.D2T2	*+B0[25], B25
	ldw	.D2T2	*+B0[24], B24
	ldw	.D2T2	*+B0[23], B23
	ldw	.D2T2	*+B0[22], B22
	ldw	.D2T2	*+B0[21], B21
	ldw	.D2T2	*+B0[20], B20
	ldw	.D2T2	*+B0[19], B19
	ldw	.D2T2	*+B0[18], B18
	ldw	.D2T2	*+B0[17], B17
	ldw	.D2T2	*+B0[16], B16
	ldw	.D2T2	*+B0[15], B15
	ldw	.D2T2	*+B0[14], B14
	ldw	.D2T2	*+B0[13], B13
	ldw	.D2T2	*+B0[12], B12
	ldw	.D2T2	*+B0[11], B11
	ldw	.D2T2	*+B0[10], B10
	ldw	.D2T2	*+B0[9], B9
	ldw	.D2T2	*+B0[8], B8
	ldw	.D2T2	*+B0[7], B7
	ldw	.D2T2	*+B0[6], B6
	ldw	.D2T2	*+B0[5], B5
	ldw	.D2T2	*+B0[4], B4
	ldw	.D2T2	*+B0[3], B3
	ldw	.D2T2	*+B0[2], B2
	ldw	.D2T2	*+B0[1], B1
	ldw	.D2T2	*+B0[0], B0
	b	.S2	IRP
	nop	5
