import { layOut } from "./layout";
import { arithmetic, BOOL, CHAR, type CType, DOUBLE, INT, LONG, pointerTo, SIZE, VOID } from "./types";

/* What the system's headers declare on an LP64 machine, so that they need not be read. */

function table<Value>(...rows: readonly (readonly [string, Value])[]): ReadonlyMap<string, Value> {
  return new Map(rows.flatMap(([names, value]) => names.split(" ").map((name) => [name, value] as const)));
}

const FLOAT = arithmetic("real", 4);
const COMPLEX = arithmetic("complex", 16);

export const LIBRARY_TYPES = table<CType>(
  ["_Bool bool", BOOL],
  ["size_t uintptr_t uintmax_t pthread_t", SIZE],
  ["ssize_t ptrdiff_t intptr_t intmax_t off_t time_t clock_t", LONG],
  ["wchar_t pid_t", INT],
  ["uint u_int", arithmetic("unsigned", 4)],
  ["float_t", FLOAT],
  ["double_t", DOUBLE],
  ["__int128 __int128_t", arithmetic("integer", 16)],
  ["__uint128_t", arithmetic("unsigned", 16)],
  ["_Float16", arithmetic("real", 2)],
  ["__float128 _Float128", arithmetic("real", 16)],
  ["FILE", VOID],
  ["va_list", pointerTo(VOID)],
  ...[8, 16, 32, 64].flatMap((bits) =>
    (["integer", "unsigned"] as const).flatMap((kind) => {
      const prefix = kind === "integer" ? "int" : "uint";
      return [
        [`${prefix}${bits}_t ${prefix}_least${bits}_t`, arithmetic(kind, bits / 8)] as const,
        [`${prefix}_fast${bits}_t`, arithmetic(kind, bits === 8 ? 1 : 8)] as const,
      ];
    }),
  ),
);

function clockRecord(fraction: string): CType {
  const members = ["tv_sec", fraction].map((name) => ({ name, type: LONG, hints: {} }));
  return { kind: "record", record: { layout: layOut(members, false, {}) } };
}

/** Timers surround most kernels, and code that cannot be read would hide the sizes near them. */
export const libraryRecords = (): [string, CType][] => [
  ["struct timeval", clockRecord("tv_usec")],
  ["struct timespec", clockRecord("tv_nsec")],
];

/** Values that no statement of the program changes. */
export const LIBRARY_VALUES = table<CType>(
  ["stdin stdout stderr", pointerTo(VOID)],
  ["__func__ __FUNCTION__ __PRETTY_FUNCTION__", pointerTo(CHAR)],
  ["M_E M_LOG2E M_LOG10E M_LN2 M_LN10 M_PI M_PI_2 M_PI_4 M_1_PI M_2_PI M_2_SQRTPI M_SQRT2 M_SQRT1_2", DOUBLE],
  ["HUGE_VAL DBL_MAX DBL_MIN DBL_EPSILON", DOUBLE],
  ["HUGE_VALF INFINITY NAN FLT_MAX FLT_MIN FLT_EPSILON", FLOAT],
  ["_Complex_I", arithmetic("complex", 8)],
);

const inEveryPrecision = (names: string): string => names.replace(/\w+/g, "$& $&f $&l");

/** Functions without effects, by what they return. */
export const PURE_FUNCTIONS = table<CType>(
  [
    inEveryPrecision(
      "acos asin atan atan2 cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 expm1 ldexp log log10 log1p " +
        "log2 logb scalbn cbrt fabs hypot pow sqrt erf erfc tgamma lgamma ceil floor nearbyint rint round trunc " +
        "fmod remainder copysign nextafter fdim fmax fmin fma cabs carg creal cimag",
    ),
    DOUBLE,
  ],
  [inEveryPrecision("conj cexp clog cpow csqrt csin ccos ctan") + " CMPLX CMPLXF", COMPLEX],
  [inEveryPrecision("lrint llrint lround llround") + " labs llabs", LONG],
  ["abs ilogb isnan isinf isfinite isnormal signbit __builtin_popcount __builtin_clz __builtin_ctz", INT],
);

/** Functions whose only effect is to read memory. */
export const READING_FUNCTIONS: ReadonlySet<string> = new Set(["strlen", "strnlen", "wcslen"]);

export type Role = "allocate" | "allocateInto" | "block" | "free" | "stop" | "output" | "input" | "assert";

export const ROLES = table<Role>(
  [
    "malloc calloc aligned_alloc memalign valloc pvalloc alloca _mm_malloc mkl_malloc fftw_malloc fftwf_malloc",
    "allocate",
  ],
  ["posix_memalign", "allocateInto"],
  ["memcpy memmove memset", "block"],
  ["free _mm_free mkl_free fftw_free fftwf_free __builtin_prefetch", "free"],
  ["exit _exit _Exit quick_exit abort __builtin_trap __builtin_unreachable", "stop"],
  ["printf fprintf vprintf vfprintf puts fputs putchar putc fputc fwrite fflush perror", "output"],
  ["scanf fscanf fread fgets getchar getc fgetc", "input"],
  ["assert", "assert"],
);

/** What some other functions return. Any function that is not declared returns `int`. */
export const RETURN_TYPES = table<CType>(
  ["realloc memcpy memmove memset fopen mmap __builtin_va_arg", pointerTo(VOID)],
  ["strcpy strncpy strcat strchr strrchr strstr strdup strtok getenv fgets", pointerTo(CHAR)],
  ["atof strtod drand48 omp_get_wtime difftime", DOUBLE],
  ["atol atoll strtol strtoll random lrand48 time clock", LONG],
  ["strlen strtoul strtoull fread fwrite", SIZE],
);
