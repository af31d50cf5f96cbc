/** Bad input or a missing tool. The command line prints the message alone and exits with 2. */
export class InputError extends Error {}
