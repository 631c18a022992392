import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { assetPath } from "./assets";

let engine: WebAssembly.Module | undefined;
let isGuest = false;

/** The compiled cache engine. It can be posted to a worker. */
export function engineModule(): WebAssembly.Module {
  engine ??= new WebAssembly.Module(readFileSync(assetPath("dist", "engine.wasm")));
  return engine;
}

/** Lets a worker share its parent's engine, which was compiled under better flags. */
export function adoptEngineModule(module: WebAssembly.Module): void {
  engine = module;
}

/**
 * V8 would spend 20 seconds optimising the Fortran grammar, and hold up the exit. The flags are process-wide, so
 * call this only in a process of our own.
 */
export function avoidOptimisingGrammars(): void {
  setFlagsFromString("--liftoff-only");
}

/** The library's counterpart of `avoidOptimisingGrammars`, for a process that is someone else's. */
export function compileGrammarsAsGuest(): void {
  isGuest = true;
}

/**
 * For a guest, a grammar that V8 will never optimise; otherwise nothing. A module keeps the flags that it was compiled
 * under, so they are back at their defaults before any other code of this thread runs.
 */
export function guestGrammar(path: string): WebAssembly.Module | undefined {
  if (!isGuest) return undefined;
  const flags = ["wasm-dynamic-tiering", "wasm-tier-up", "wasm-lazy-compilation"];
  for (const flag of flags) setFlagsFromString(`--no-${flag}`);
  try {
    return new WebAssembly.Module(readFileSync(path));
  } finally {
    for (const flag of flags) setFlagsFromString(`--${flag}`);
  }
}

/** Optimises the engine fully, and nothing after it. */
export function tuneProcess(): void {
  setFlagsFromString("--no-liftoff");
  setFlagsFromString("--no-wasm-lazy-compilation");
  // Unrolling doubles the time to compile the engine, and gains nothing.
  setFlagsFromString("--no-wasm-loop-unrolling");
  // The engine recurses once for each level at most, and its calls are short.
  setFlagsFromString("--no-wasm-stack-checks");
  engineModule();
  setFlagsFromString("--wasm-stack-checks");
  setFlagsFromString("--liftoff");
  setFlagsFromString("--wasm-lazy-compilation");
  avoidOptimisingGrammars();
  // By default V8 optimises so much JavaScript so early that it takes half of a short run's processor time.
  setFlagsFromString("--interrupt-budget=1000000");
}
