/* The kernels of each instruction set, and which of them this CPU can run. */
#define NO_IMPORT_ARRAY
#include "native.h"

#include <string.h>

#if defined(__x86_64__) || defined(_M_X64)
#ifdef _MSC_VER
#include <intrin.h>
#define CPUID(leaf, registers) __cpuidex((int *)(registers), leaf, 0)
#define ENABLED_STATE() _xgetbv(0)
#else
#include <cpuid.h>
#define CPUID(leaf, r) __cpuid_count(leaf, 0, (r)[0], (r)[1], (r)[2], (r)[3])
static uint32_t ENABLED_STATE(void) {
    uint32_t low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

#define HAS_ALL(word, bits) (((word) & (bits)) == (bits))

/* The level of the x86-64 psABI that the CPU and the system both support: 1, 3 or 4. */
static int level(void) {
    uint32_t highest[4], basic[4], structured[4], extended[4];
    CPUID(0, highest);
    if (highest[0] < 7) return 1;
    CPUID(1, basic);
    CPUID(7, structured);
    CPUID(0x80000001, extended);
    if (!HAS_ALL(basic[2], 0x38D83201)     /* SSE3 to SSE4.2, FMA, CX16, MOVBE, POPCNT, OSXSAVE, AVX, F16C */
        || !HAS_ALL(structured[1], 0x128)  /* BMI1, AVX2, BMI2 */
        || !HAS_ALL(extended[2], 0x21)     /* LAHF, LZCNT */
        || !HAS_ALL(ENABLED_STATE(), 0x6)) /* the system saves the 256-bit registers */
        return 1;
    /* AVX-512 F, DQ, CD, BW and VL, and the system saves their registers */
    return HAS_ALL(structured[1], 0xD0030000) && HAS_ALL(ENABLED_STATE(), 0xE0) ? 4 : 3;
}
#else
static int level(void) { return 1; }
#endif

#define DECLARE(name, set) Kernel_##name betadraw_##name##_##set;
KERNELS(DECLARE, sse2)
KERNELS(DECLARE, avx2)
KERNELS(DECLARE, avx512)
KERNELS(DECLARE, neon)

#define MEMBER(name, set) .name = betadraw_##name##_##set,

/* Those that were built, the best last. */
static const struct {
    const char *name;
    int level;
    Kernels kernels;
} sets[] = {
#ifdef HAS_SSE2
    {"sse2", 1, {KERNELS(MEMBER, sse2)}},
#endif
#ifdef HAS_AVX2
    {"avx2", 3, {KERNELS(MEMBER, avx2)}},
#endif
#ifdef HAS_AVX512
    {"avx512", 4, {KERNELS(MEMBER, avx512)}},
#endif
#ifdef HAS_NEON
    {"neon", 1, {KERNELS(MEMBER, neon)}},
#endif
};

/* How many of the sets, from the first, this CPU can run. */
static size_t usable_count(void) {
    size_t count = 0;
    int supported = level();
    while (count < sizeof sets / sizeof *sets && sets[count].level <= supported) count++;
    return count;
}

PyObject *instruction_sets(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    PyObject *names = PyList_New(0);
    for (size_t i = 0, count = usable_count(); names && i < count; i++) {
        PyObject *name = PyUnicode_FromString(sets[i].name);
        if (!name || PyList_Append(names, name) < 0) Py_CLEAR(names);
        Py_XDECREF(name);
    }
    return names;
}

PyObject *in_use(PyObject *module, PyObject *Py_UNUSED(unused)) {
    for (size_t i = 0; i < sizeof sets / sizeof *sets; i++)
        if (state_of(module)->kernels == &sets[i].kernels) return PyUnicode_FromString(sets[i].name);
    return Py_NewRef(Py_None);
}

/* The kernels of the named set, or without a name those of the best. NULL if this CPU cannot run them. */
const Kernels *usable_kernels(const char *name) {
    for (size_t i = usable_count(); i > 0; i--)
        if (!name || strcmp(name, sets[i - 1].name) == 0) return &sets[i - 1].kernels;
    return NULL;
}
