; Start-up and the two labels at which a debugger serves TI's C I/O convention.

	.section .text.start, "ax"
	.global	_c_int00
_c_int00:
	mvkl	.S2	__stack_top, B15
	mvkh	.S2	__stack_top, B15
	mvkl	.S2	__c6xabi_DSBT_BASE, B14
	mvkh	.S2	__c6xabi_DSBT_BASE, B14
	callp	.S2	main, B3

	.weak	exit, abort
exit:
	b	.S1	C$$EXIT
	nop	5
abort:
	nop
	.global	C$$EXIT
C$$EXIT:
	b	.S1	C$$EXIT
	nop	5

	.global	ask_debugger, C$$IO$$
ask_debugger:
C$$IO$$:
	b	.S2	B3
	nop	5

; libgcc's division names these, and would pull in the unwinder to define them.
	.irp	n, 0, 1, 2, 3, 4
	.weak	__c6xabi_unwind_cpp_pr\n
	.set	__c6xabi_unwind_cpp_pr\n, 0
	.endr
