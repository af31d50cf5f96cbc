/** An expectation or a rule failed. */
export const EXIT_FAILED = 1;
/** Bad input, or a missing tool. */
export const EXIT_BAD_INPUT = 2;
