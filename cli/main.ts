#!/usr/bin/env node
/** The `alewife` command. Each command loads its heavy modules only when it runs. */

import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { UsageError } from "../gen/system/errors.js";
import { packageVersion } from "../gen/system/locations.js";
import { doctor } from "./doctor.js";
import { emit } from "./emit.js";
import { generate } from "./generate.js";
import { init } from "./init.js";
import { peek } from "./peek.js";
import { run } from "./run.js";
import { loadSchemes } from "./schemes.js";
import { sweep } from "./sweep.js";
import { synth } from "./synth.js";
import { reportFailure, catchBrokenPipes } from "./terminal.js";
import { test } from "./test.js";

const TAKE_ARGUMENTS = ["run", "sweep"];
const HELP = /^(help$|--help|-h)/;

const words = hideBin(process.argv);
catchBrokenPipes();
try {
  await yargs(words)
    .scriptName("alewife")
    .locale("en")
    .parserConfiguration({
      "boolean-negation": false,
      "dot-notation": false,
      "greedy-arrays": false,
      "nargs-eats-options": true,
      "parse-numbers": false,
      "parse-positional-numbers": false,
      "populate--": true,
    })
    .middleware(({ _: [command], "--": rest = [] }) => {
      if ((rest as string[]).length > 0 && !TAKE_ARGUMENTS.includes(String(command)))
        throw new UsageError(`only ${TAKE_ARGUMENTS.join(" and ")} take arguments after --`);
    })
    .middleware(async ({ scheme }) => {
      if (scheme !== undefined) await loadSchemes(scheme as string[]);
    })
    .command(generate)
    .command(run)
    .command(peek)
    .command(sweep)
    .command(test)
    .command(emit)
    .command(synth)
    .command(init)
    .command(doctor)
    .demandCommand(1, "name a command")
    .recommendCommands()
    .strict()
    .version(packageVersion())
    .alias("help", "h")
    // yargs lays out a command's help on every run, and to wrap it takes as long as all the parsing.
    .wrap(
      words.some((word) => HELP.test(word)) ? Math.min(100, process.stdout.columns || 100) : null,
    )
    .fail((message: string | null, error: Error | undefined) => {
      if (message === null && error) throw error;
      throw new UsageError(`${message ?? ""}\nSee alewife --help.`);
    })
    .parseAsync();
} catch (error) {
  reportFailure(error);
}
