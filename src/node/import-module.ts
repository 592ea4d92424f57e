/** A file to itself, so that the command's bundle can replace it: see cli/bundle.ts. */
export function importModule<Exports>(url: string): Promise<Exports> {
  return import(url);
}
