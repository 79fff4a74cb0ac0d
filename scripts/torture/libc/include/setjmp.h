typedef int jmp_buf[13];
int setjmp(jmp_buf);
void longjmp(jmp_buf, int) __attribute__((noreturn));
