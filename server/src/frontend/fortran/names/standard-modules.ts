/** gfortran's values on 64-bit Linux. */
const ISO_FORTRAN_ENV = {
  int8: 1,
  int16: 2,
  int32: 4,
  int64: 8,
  real32: 4,
  real64: 8,
  real128: 16,
  input_unit: 5,
  output_unit: 6,
  error_unit: 0,
  iostat_end: -1,
  iostat_eor: -2,
};

const ISO_C_BINDING = {
  c_signed_char: 1,
  c_short: 2,
  c_int: 4,
  c_long: 8,
  c_long_long: 8,
  c_size_t: 8,
  c_intptr_t: 8,
  c_ptrdiff_t: 8,
  c_int8_t: 1,
  c_int16_t: 2,
  c_int32_t: 4,
  c_int64_t: 8,
  c_float: 4,
  c_double: 8,
  c_long_double: 10,
  c_float_complex: 4,
  c_double_complex: 8,
  c_long_double_complex: 10,
  c_bool: 1,
  c_char: 1,
  c_null_char: 0,
  c_null_ptr: 0,
};

/** The constants of the modules that come with the compiler. Their other names are procedures. */
export const STANDARD_MODULES = new Map<string, ReadonlyMap<string, number>>([
  ["iso_fortran_env", new Map(Object.entries(ISO_FORTRAN_ENV))],
  ["iso_c_binding", new Map(Object.entries(ISO_C_BINDING))],
  ["omp_lib", new Map()],
  ["ieee_arithmetic", new Map()],
  ["ieee_exceptions", new Map()],
]);
