const WINDOWS_DEVICE = /^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))./i;

/**
 * A user's or a group's name as part of a file's. What a file system would refuse, hide or take
 * for a path is written as `%XX`. So is `%`, so that two names never get the same file.
 */
export function fileNameFor(userName: string): string {
  const escaped = (character: string) =>
    `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const name = userName.replace(/[\p{Cc}/\\:*?"<>|%]|^\./gu, escaped);
  return process.platform === "win32" ? name.replace(WINDOWS_DEVICE, escaped) : name;
}
