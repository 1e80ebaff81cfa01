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
#error "the Tya runtime supports x86_64, aarch64 and wasm32"
#endif
