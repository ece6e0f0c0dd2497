/** Removes the `user:password@` part of every URL in `text`. */
export function withoutCredentials(text: string): string {
  return text.replace(/:\/\/[^\s/]*@/g, "://");
}
