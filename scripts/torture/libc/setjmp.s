; The buffer holds the registers that a call keeps, and the return address.

	.weak	setjmp, longjmp
setjmp:
	.irp	n, 10, 11, 12, 13, 14, 15
	stw	.D1T1	A\n, *A4++
	stw	.D1T2	B\n, *A4++
	.endr
	stw	.D1T2	B3, *A4
	mvk	.L1	0, A4
	bnop	.S2	B3, 5

longjmp:
	.irp	n, 10, 11, 12, 13, 14, 15
	ldw	.D1T1	*A4++, A\n
	ldw	.D1T2	*A4++, B\n
	.endr
	ldw	.D1T2	*A4, B3
	cmpeq	.L2	0, B4, B5
	add	.L2	B4, B5, B4
	nop	2
	b	.S2	B3
	mv	.L1X	B4, A4
	nop	4
