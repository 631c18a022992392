import { dirname, isAbsolute, join } from "node:path";
import type { Machine } from "../cache/machine";
import { machineNamed } from "../cache/machines";
import type { Language } from "../program/program";
import { InputError } from "../runtime/errors";
import { readText } from "../runtime/files";
import { type Database, databaseIn, macroName, readDatabase } from "./compile-commands";
import { type Configuration, parseConfiguration } from "./configuration";
import { exclusionOf } from "./exclusion";
import type { RuleLevels, Settings } from "./settings";
import { CONFIGURATION_FILE, folderWith, type Workspace, workspaceOf } from "./workspace";

/** All that a file's project and its user say about it. Plain data. */
export interface ProjectOptions extends Settings {
  readonly machine: Machine;
  readonly rules?: RuleLevels;
  /** The form that a Fortran file is compiled in, whatever its suffix. */
  readonly sourceForm?: Language;
  /** Without one, no other file is read but those that the include paths lead to. */
  readonly workspace?: Workspace;
}

interface Project {
  readonly configuration: Configuration;
  readonly workspace: Workspace;
  readonly isExcluded: (path: string) => boolean;
  readonly database?: Database;
}

/** A file that is not on disk has none of its own. */
const NO_PROJECT: Partial<Project> = {};

function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}

/** Finds the settings of files, named by absolute paths. It reads each project's files once. */
export class Projects {
  private readonly byFolder = new Map<string, Project>();
  private readonly configurations = new Map<string, Configuration | undefined>();
  private readonly databases = new Map<string, Database | undefined>();

  /** If `complain` returns, what it was told of is left out. */
  constructor(private readonly complain: (mistake: string) => void) {}

  isExcluded(path: string): boolean {
    return this.projectOf(path).isExcluded?.(path) ?? false;
  }

  /** `given` overrides `stridewise.json`, which overrides `compile_commands.json`. */
  optionsFor<Given extends Settings>(
    path: string,
    given: Given,
    editorRoot?: string,
  ): Given & ProjectOptions {
    const { configuration = {}, workspace, database } = this.projectOf(path, editorRoot);
    const flags = this.attempt(() => database?.(path));
    const defines = [flags, configuration, given].flatMap((layer) => layer?.defines ?? []);
    return {
      ...given,
      machine: given.machine ?? configuration.machine ?? machineNamed("host"),
      threads: given.threads ?? configuration.threads,
      includePaths: [given, configuration, flags].flatMap((layer) => layer?.includePaths ?? []),
      defines: [...new Map(defines.map((define) => [macroName(define), define])).values()],
      assume: { ...configuration.assume, ...given.assume },
      vouch: given.vouch ?? configuration.vouch,
      rules: configuration.rules,
      sourceForm: flags?.sourceForm,
      workspace,
    };
  }

  private projectOf(path: string, editorRoot?: string): Partial<Project> {
    if (!isAbsolute(path)) return NO_PROJECT;
    const folder = dirname(path);
    return remembered(this.byFolder, `${folder}\0${editorRoot}`, () => {
      const home = folderWith(CONFIGURATION_FILE, folder);
      const configuration = (home && this.configurationAt(join(home, CONFIGURATION_FILE))) || {};
      const workspace = { ...workspaceOf(folder, home ?? editorRoot), exclude: configuration.exclude };
      const database = this.databaseFrom(folder, workspace.root);
      return { configuration, workspace, isExcluded: exclusionOf(workspace), database };
    });
  }

  private configurationAt(path: string): Configuration | undefined {
    return remembered(this.configurations, path, () => {
      const parsed = this.attempt(() => parseConfiguration(path, readText(path)));
      for (const mistake of parsed?.mistakes ?? []) this.complain(mistake);
      return parsed?.configuration;
    });
  }

  private databaseFrom(folder: string, root: string): Database | undefined {
    const path = databaseIn(folder);
    if (path) return remembered(this.databases, path, () => this.attempt(() => readDatabase(path)));
    return folder.length > root.length ? this.databaseFrom(dirname(folder), root) : undefined;
  }

  private attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.complain(error.message);
      return undefined;
    }
  }
}
