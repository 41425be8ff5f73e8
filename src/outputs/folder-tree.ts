/** An object for each folder, so that all the folders above a file are told apart in time linear in its name. */
export class Folder {
  readonly children = new Map<string, Folder>();

  /** This folder, and each one on the way down `path`. */
  along(path: readonly string[]): Folder[] {
    const folders: Folder[] = [this];
    for (const name of path) {
      const { children } = folders[folders.length - 1];
      const child = children.get(name) ?? new Folder();
      children.set(name, child);
      folders.push(child);
    }
    return folders;
  }

  at(path: readonly string[]): Folder {
    return this.along(path)[path.length];
  }
}
