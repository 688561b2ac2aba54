// Compiles `lamvm-web` to WebAssembly, and generates its bindings in `web/generated`.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";
const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BUILD = join(ROOT, "target", "playground");

/** @type {(message: string) => never} */
const fail = (message) => {
  console.error(`error: ${message}`);
  process.exit(1);
};

/**
 * What a command prints, or nothing if it fails.
 * @param {string} command
 * @param {string[]} args
 */
function ask(command, ...args) {
  const { status, stdout } = spawnSync(command, args, { cwd: ROOT, encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * @param {string} cargo
 * @param {string[]} args
 * @param {Record<string, string>} variables
 */
function build(cargo, args, variables = {}) {
  const env = { ...process.env, ...variables };
  const { status } = spawnSync(cargo, args, { cwd: ROOT, env, stdio: "inherit" });
  if (status !== 0) fail(`\`${cargo} ${args.join(" ")}\` failed`);
}

/**
 * A cargo that can build for WebAssembly: the usual one if it has the target, else Debian's, which
 * comes with the standard library's source and builds that too.
 * @returns {{ cargo: string, flags: string[], variables: Record<string, string> }}
 */
function toolchain() {
  const libraries = ask("rustc", "--print", "target-libdir");
  if (!libraries) fail("Rust is not installed. Get it from https://rustup.rs.");
  if (existsSync(join(libraries, "..", "..", TARGET, "lib"))) {
    return { cargo: "cargo", flags: [], variables: {} };
  }
  const sysroot = ask("/usr/bin/rustc", "--print", "sysroot");
  const hasSource = sysroot && existsSync(join(sysroot, "lib/rustlib/src/rust/library"));
  const linker = join(libraries, "..", "bin", "rust-lld");
  if (!hasSource || !existsSync("/usr/bin/cargo") || !existsSync(linker)) {
    fail(`Rust's WebAssembly target is not installed. Add it with

    rustup target add ${TARGET}

If rustup cannot download it, Debian 12's packages will do, beside rustup's toolchain:

    apt-get install rustc-web cargo-web rust-web-src`);
  }
  return {
    cargo: "/usr/bin/cargo",
    flags: ["-Zbuild-std=std,panic_abort"],
    variables: {
      RUSTC: "/usr/bin/rustc",
      RUSTC_BOOTSTRAP: "1",
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
    },
  };
}

const { cargo, flags, variables } = toolchain();
const compile = "rustc --locked -p lamvm-web --crate-type cdylib --profile web".split(" ");
build(cargo, [...compile, "--target", TARGET, "--target-dir", BUILD, ...flags], variables);
const bind = "run --locked -p lamvm-bindgen --features generate --".split(" ");
build("cargo", [...bind, join(BUILD, TARGET, "web", "lamvm_web.wasm"), "web/generated"]);
