/* The three functions of context.h, for each calling convention. */
#include "context.h"

#ifdef __APPLE__
#define FUNCTION(name) ".globl _" #name "\n.p2align 4\n_" #name ":\n"
#elif defined(__ELF__)
#define FUNCTION(name) ".globl " #name "\n.type " #name ", %function\n.p2align 4\n" #name ":\n"
#else
#define FUNCTION(name) ".globl " #name "\n.p2align 4\n" #name ":\n"
#endif

#if defined(__x86_64__) && !defined(_WIN32)

__asm__(".text\n"
        FUNCTION(rt_context_save)
        "  leaq 8(%rsp), %rax\n"
        "  movq %rax, 0(%rdi)\n"
        "  movq (%rsp), %rax\n"
        "  movq %rax, 8(%rdi)\n"
        "  movq %rbx, 16(%rdi)\n"
        "  movq %rbp, 24(%rdi)\n"
        "  movq %r12, 32(%rdi)\n"
        "  movq %r13, 40(%rdi)\n"
        "  movq %r14, 48(%rdi)\n"
        "  movq %r15, 56(%rdi)\n"
        "  xorl %eax, %eax\n"
        "  ret\n"
        FUNCTION(rt_context_resume)
        "  movq 16(%rdi), %rbx\n"
        "  movq 24(%rdi), %rbp\n"
        "  movq 32(%rdi), %r12\n"
        "  movq 40(%rdi), %r13\n"
        "  movq 48(%rdi), %r14\n"
        "  movq 56(%rdi), %r15\n"
        "  movq 8(%rdi), %rdx\n"
        "  movq 0(%rdi), %rsp\n"
        "  movl $1, %eax\n"
        "  jmp *%rdx\n"
        FUNCTION(rt_context_start)
        "  movq %rdi, %rsp\n"
        "  xorl %ebp, %ebp\n"
        "  call *%rsi\n"
        "  ud2\n");

#elif defined(__x86_64__)

/* Windows has more registers that a call preserves, and a callee may use the
 * 32 bytes above its return address. */
#define EACH_REGISTER(move) \
  move("movq", "rbx", "16") move("movq", "rbp", "24") move("movq", "rdi", "32") move("movq", "rsi", "40") \
  move("movq", "r12", "48") move("movq", "r13", "56") move("movq", "r14", "64") move("movq", "r15", "72") \
  move("movups", "xmm6", "80") move("movups", "xmm7", "96") move("movups", "xmm8", "112") \
  move("movups", "xmm9", "128") move("movups", "xmm10", "144") move("movups", "xmm11", "160") \
  move("movups", "xmm12", "176") move("movups", "xmm13", "192") move("movups", "xmm14", "208") \
  move("movups", "xmm15", "224")
#define STORE(instruction, name, offset) "  " instruction " %" name ", " offset "(%rcx)\n"
#define LOAD(instruction, name, offset) "  " instruction " " offset "(%rcx), %" name "\n"

__asm__(".text\n"
        FUNCTION(rt_context_save)
        "  leaq 8(%rsp), %rax\n"
        "  movq %rax, 0(%rcx)\n"
        "  movq (%rsp), %rax\n"
        "  movq %rax, 8(%rcx)\n"
        EACH_REGISTER(STORE)
        "  xorl %eax, %eax\n"
        "  ret\n"
        FUNCTION(rt_context_resume)
        EACH_REGISTER(LOAD)
        "  movq 8(%rcx), %rdx\n"
        "  movq 0(%rcx), %rsp\n"
        "  movl $1, %eax\n"
        "  jmp *%rdx\n"
        FUNCTION(rt_context_start)
        "  leaq -32(%rcx), %rsp\n"
        "  xorl %ebp, %ebp\n"
        "  call *%rdx\n"
        "  ud2\n");

#elif defined(__aarch64__)

#define EACH_PAIR(instruction) \
  "  " instruction " x19, x20, [x0, #8]\n" \
  "  " instruction " x21, x22, [x0, #24]\n" \
  "  " instruction " x23, x24, [x0, #40]\n" \
  "  " instruction " x25, x26, [x0, #56]\n" \
  "  " instruction " x27, x28, [x0, #72]\n" \
  "  " instruction " x29, x30, [x0, #88]\n" \
  "  " instruction " d8, d9, [x0, #104]\n" \
  "  " instruction " d10, d11, [x0, #120]\n" \
  "  " instruction " d12, d13, [x0, #136]\n" \
  "  " instruction " d14, d15, [x0, #152]\n"

__asm__(".text\n"
        FUNCTION(rt_context_save)
        "  mov x1, sp\n"
        "  str x1, [x0]\n"
        EACH_PAIR("stp")
        "  mov w0, #0\n"
        "  ret\n"
        FUNCTION(rt_context_resume)
        EACH_PAIR("ldp")
        "  ldr x1, [x0]\n"
        "  mov sp, x1\n"
        "  mov w0, #1\n"
        "  ret\n"
        FUNCTION(rt_context_start)
        "  mov sp, x0\n"
        "  mov x29, #0\n"
        "  blr x1\n"
        "  brk #0\n");

#elif defined(__riscv) && __riscv_xlen == 64

#define SAVED(integer, real, number) \
  "  " integer " s" #number ", 16+8*" #number "(a0)\n" \
  "  " real " fs" #number ", 112+8*" #number "(a0)\n"
#define EACH_REGISTER(integer, real) \
  "  " integer " sp, 0(a0)\n" \
  "  " integer " ra, 8(a0)\n" \
  SAVED(integer, real, 0) SAVED(integer, real, 1) SAVED(integer, real, 2) SAVED(integer, real, 3) \
  SAVED(integer, real, 4) SAVED(integer, real, 5) SAVED(integer, real, 6) SAVED(integer, real, 7) \
  SAVED(integer, real, 8) SAVED(integer, real, 9) SAVED(integer, real, 10) SAVED(integer, real, 11)

/* Clang assembles this for the bare architecture, unless it is told otherwise. */
__asm__(".text\n"
        ".option push\n"
        ".option arch, +d\n"
        FUNCTION(rt_context_save)
        EACH_REGISTER("sd", "fsd")
        "  li a0, 0\n"
        "  ret\n"
        FUNCTION(rt_context_resume)
        EACH_REGISTER("ld", "fld")
        "  li a0, 1\n"
        "  ret\n"
        FUNCTION(rt_context_start)
        "  mv sp, a0\n"
        "  li s0, 0\n"
        "  jalr a1\n"
        "  ebreak\n"
        ".option pop\n");

#elif defined(__powerpc64__) && defined(__LITTLE_ENDIAN__)

/* A context holds r1, the return address, the condition register and r2, and then
 * r14 to r31, f14 to f31 and v20 to v31. */
#define EACH_REGISTER(integer, real, vector) \
  "  " integer " 1, 0(3)\n" \
  "  " integer " 2, 24(3)\n" \
  "  .irp n, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31\n" \
  "  " integer " \\n, 32+8*(\\n-14)(3)\n" \
  "  " real " \\n, 176+8*(\\n-14)(3)\n" \
  "  .endr\n" \
  "  .irp n, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31\n" \
  "  li 4, 320+16*(\\n-20)\n" \
  "  " vector " 32+\\n, 3, 4\n" \
  "  .endr\n"

__asm__(".text\n"
        FUNCTION(rt_context_save)
        "  mflr 0\n"
        "  std 0, 8(3)\n"
        "  mfcr 0\n"
        "  std 0, 16(3)\n"
        EACH_REGISTER("std", "stfd", "stxvd2x")
        "  li 3, 0\n"
        "  blr\n"
        FUNCTION(rt_context_resume)
        EACH_REGISTER("ld", "lfd", "lxvd2x")
        "  ld 0, 16(3)\n"
        "  mtcr 0\n"
        "  ld 0, 8(3)\n"
        "  mtlr 0\n"
        "  li 3, 1\n"
        "  blr\n"
        /* A callee saves its return address in its caller's frame, and finds its data through r12. */
        FUNCTION(rt_context_start)
        "  addi 1, 3, -32\n"
        "  li 0, 0\n"
        "  std 0, 0(1)\n"
        "  mr 12, 4\n"
        "  mtctr 12\n"
        "  bctrl\n"
        "  trap\n");

#elif defined(__wasm__)

/* LLVM turns a function that calls setjmp into one that catches this exception,
 * and leaves it to the first two functions to say whose it is. */
typedef struct jump {
  void *call;
  uint32_t label;
  struct {
    struct jump *target;
    int result;
  } thrown;
} jump;

enum { LONGJMP_TAG = 1 };

void __wasm_setjmp(jump *to, uint32_t label, void *call) { *to = (jump){call, label, {to, 1}}; }
uint32_t __wasm_setjmp_test(jump *to, void *call) { return to->call == call ? to->label : 0; }

void __wasm_longjmp(jump *to, int result __attribute__((unused))) { __builtin_wasm_throw(LONGJMP_TAG, &to->thrown); }

void rt_context_resume(const rt_context *context) {
  __wasm_longjmp((jump *)context, 1);
  __builtin_trap();
}

/* There is one stack, and the program is on it already. */
void rt_context_start(void *top __attribute__((unused)), void (*entry)(void)) {
  entry();
  __builtin_trap();
}

#else
#error "the Tya runtime supports x86_64, aarch64, riscv64, ppc64le and wasm32"
#endif
