/**
 * Installs what is missing: `node scripts/setup.js start|test|full`. Each level includes those
 * before it. This runs in a bare clone, so it is plain JavaScript and imports no package.
 */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

const ROOT = path.dirname(import.meta.dirname);
const LEVELS = ["start", "test", "full"];

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`setup: ${message}`);
  process.exit(1);
}

/**
 * Runs a command with all its output on standard error.
 * @param {string[]} words
 */
function succeeds([command, ...args]) {
  return spawnSync(command, args, { cwd: ROOT, stdio: ["inherit", 2, 2] }).status === 0;
}

/**
 * @param {string} command
 * @returns {boolean}
 */
function isPresent(command) {
  // A header's place is known on Debian alone. Elsewhere the compiler reports one that is missing.
  if (path.isAbsolute(command)) return existsSync(command) || !isPresent("apt-get");
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.some((folder) => existsSync(path.join(folder, command)));
}

/** @param {string} level */
function missingSystemPackages(level) {
  return readFileSync(path.join(ROOT, "scripts/system-packages.txt"), "utf8")
    .split("\n")
    .filter((line) => /^\w/.test(line))
    .map((line) => line.trim().split(/\s+/))
    .filter(([neededBy]) => LEVELS.indexOf(neededBy) <= LEVELS.indexOf(level))
    .filter(([, , ...commands]) => !commands.some(isPresent))
    .map(([, name]) => name);
}

/** @param {string} level */
function installSystemPackages(level) {
  const missing = missingSystemPackages(level);
  if (missing.length === 0) return;
  const names = missing.join(" ");
  if (!isPresent("apt-get")) {
    fail(`install these tools (the names are Debian's), then try again: ${names}`);
  }
  const byHand = `run this as root, then try again: apt-get install ${names}`;
  const sudo = process.getuid?.() === 0 ? [] : ["sudo"];
  if (!sudo.every(isPresent)) fail(byHand);

  console.error(`setup: installing system packages with apt-get: ${names}`);
  const apt = [...sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
  // One stale repository fails the update, and need not stop the installation.
  succeeds([...apt, "update"]);
  const install = ["-o", "DPkg::Lock::Timeout=300", "install", "-y", "--no-install-recommends"];
  if (!succeeds([...apt, ...install, ...missing])) fail(`apt-get failed; ${byHand}`);
}

/** @typedef {Partial<Record<string, { version?: string, optional?: boolean }>>} LockedPackages */

/**
 * @param {string} lockfile
 * @returns {LockedPackages}
 */
function lockedPackages(lockfile) {
  const file = path.join(ROOT, lockfile);
  if (!existsSync(file)) return {};
  /** @type {unknown} */
  const content = JSON.parse(readFileSync(file, "utf8"));
  return /** @type {{ packages: LockedPackages }} */ (content).packages;
}

function installNpmPackages() {
  const installed = lockedPackages("node_modules/.package-lock.json");
  const current = Object.entries(lockedPackages("package-lock.json")).every(
    ([name, wanted]) =>
      name === "" || wanted?.optional === true || installed[name]?.version === wanted?.version,
  );
  if (current) return;
  console.error("setup: installing npm packages");
  if (!succeeds(["npm", "ci", "--include=dev"])) fail("npm ci failed");
}

const level = process.argv[2];
if (!LEVELS.includes(level)) fail(`name one of ${LEVELS.join(", ")}`);
installSystemPackages(level);
installNpmPackages();
