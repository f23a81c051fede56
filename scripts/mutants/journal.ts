/** Keeps each verdict as it comes, so that a run which was stopped goes on where it was. */

import fs from "fs-extra";

const VERSION = 1;

/** A line for each verdict: the format's version, a key, and 1 if the bench caught the mutant. */
export class Journal {
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly file: string) {
    fs.ensureFileSync(file);
    const entry = new RegExp(`^${VERSION} (\\S+) ([01])$`, "gm");
    const text = fs.readFileSync(file, "utf8");
    for (const [, key, caught] of text.matchAll(entry)) this.verdicts.set(key, caught === "1");
    if (text !== "" && !text.endsWith("\n")) fs.appendFileSync(file, "\n");
  }

  caught(key: string): boolean | undefined {
    return this.verdicts.get(key);
  }

  record(key: string, caught: boolean): void {
    this.verdicts.set(key, caught);
    fs.appendFileSync(this.file, `${VERSION} ${key} ${Number(caught)}\n`);
  }
}
