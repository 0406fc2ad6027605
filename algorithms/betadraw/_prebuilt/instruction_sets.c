/* The kernels of each instruction set, and which of them this CPU can run. */
#define NO_IMPORT_ARRAY
#include "native.h"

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

#define DECLARE(name, set) int32_t betadraw_##name##_##set(double *, void **, Argument *);
#define DECLARE_ALL(name, letters, nogil) DECLARE(name, sse2) DECLARE(name, avx2) DECLARE(name, avx512) DECLARE(name, neon)
KERNELS(DECLARE_ALL)

#define SSE2(name, letters, nogil) betadraw_##name##_sse2,
#define AVX2(name, letters, nogil) betadraw_##name##_avx2,
#define AVX512(name, letters, nogil) betadraw_##name##_avx512,
#define NEON(name, letters, nogil) betadraw_##name##_neon,

static const struct {
    const char *name;
    int level;
    Kernel kernels[KERNEL_COUNT];
} sets[] = {
#ifdef HAS_SSE2
    {"sse2", 1, {KERNELS(SSE2)}},
#endif
#ifdef HAS_AVX2
    {"avx2", 3, {KERNELS(AVX2)}},
#endif
#ifdef HAS_AVX512
    {"avx512", 4, {KERNELS(AVX512)}},
#endif
#ifdef HAS_NEON
    {"neon", 1, {KERNELS(NEON)}},
#endif
    {NULL},
};

/* A list of the names of those that this CPU can run, the best last. */
PyObject *instruction_sets(PyObject *module, PyObject *unused) {
    PyObject *names = PyList_New(0);
    int supported = level();
    for (int i = 0; names && sets[i].name && sets[i].level <= supported; i++) {
        PyObject *name = PyUnicode_FromString(sets[i].name);
        if (!name || PyList_Append(names, name) < 0) Py_CLEAR(names);
        Py_XDECREF(name);
    }
    return names;
}

/* NULL if there is no such set. */
const Kernel *kernels_for(PyObject *name) {
    for (int i = 0; PyUnicode_Check(name) && sets[i].name; i++)
        if (PyUnicode_CompareWithASCIIString(name, sets[i].name) == 0) return sets[i].kernels;
    return NULL;
}
