import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { split } from "shlex";
import type { Language } from "../program/program";
import { InputError } from "../runtime/errors";
import { readText } from "../runtime/files";

export interface CompileFlags {
  readonly includePaths: readonly string[];
  readonly defines: readonly string[];
  readonly sourceForm?: Language;
}

interface Command {
  readonly directory: string;
  readonly words: () => readonly string[];
}

const FILE = "compile_commands.json";
/** In the order in which a compiler searches them. */
const FOLDER_FLAGS = ["-iquote", "-I", "-isystem"];
const VALUE_FLAGS = [...FOLDER_FLAGS, "-D", "-U"];
const FORMS = new Map<string, Language>([
  ["-ffixed-form", "fortran-fixed"],
  ["-ffree-form", "fortran-free"],
]);

export const macroName = (define: string): string => define.split(/[=(]/)[0];

function flagsOf({ directory, words }: Command): CompileFlags {
  const folders = FOLDER_FLAGS.map((): string[] => []);
  const defines = new Map<string, string>();
  let sourceForm: Language | undefined;
  const rest = words()[Symbol.iterator]();
  for (const word of rest) {
    sourceForm = FORMS.get(word) ?? sourceForm;
    const flag = VALUE_FLAGS.find((each) => word.startsWith(each));
    const value: string | undefined = flag && (word.slice(flag.length) || rest.next().value);
    if (!flag || !value) continue;
    if (flag === "-D") defines.set(macroName(value), value);
    else if (flag === "-U") defines.delete(value);
    else folders[FOLDER_FLAGS.indexOf(flag)].push(resolve(directory, value));
  }
  return { includePaths: folders.flat(), defines: [...defines.values()], sourceForm };
}

function wordsOf({ command, arguments: list }: Record<string, unknown>): readonly string[] {
  if (Array.isArray(list)) return list.map(String);
  if (typeof command !== "string") throw new Error('it has neither "command" nor "arguments"');
  // On Windows a backslash parts folders, and escapes nothing but a quote.
  return split(process.platform === "win32" ? command.replace(/\\(?!")/g, "/") : command);
}

/** The compilation database of a folder, or of its `build` folder. The commands are read and never run. */
export function databaseIn(folder: string): string | undefined {
  return [join(folder, FILE), join(folder, "build", FILE)].find((path) => existsSync(path));
}

/** Gives the flags of a source file, named by its absolute path. */
export type Database = (file: string) => CompileFlags | undefined;

export function readDatabase(path: string): Database {
  function blaming<T>(place: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(`${place}: ${(error as Error).message}`);
    }
  }
  const entries: unknown = blaming(path, () => JSON.parse(readText(path)));
  if (!Array.isArray(entries)) throw new InputError(`${path}: it must be a list of commands`);
  const byFile = new Map<string, Command>();
  const byFolder = new Map<string, Command>();
  for (const entry of entries.toReversed()) {
    if (typeof entry?.file !== "string") continue;
    const directory = resolve(dirname(path), String(entry.directory ?? "."));
    const file = resolve(directory, entry.file);
    const command = { directory, words: () => blaming(`${path}: ${entry.file}`, () => wordsOf(entry)) };
    byFile.set(file, command);
    byFolder.set(dirname(file), command);
  }
  return (file) => {
    const own = byFile.get(file);
    if (own) return flagsOf(own);
    // A header or a new file is most likely built like its neighbours.
    const borrowed = byFolder.get(dirname(file));
    return borrowed && { ...flagsOf(borrowed), sourceForm: undefined };
  };
}
