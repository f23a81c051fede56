/** Test results in the JUnit XML that CI services read. */

export interface TestOutcome {
  readonly name: string;
  readonly seconds: number;
  /** Absent if the test passed. */
  readonly failure?: string;
  /** A tool failed, so nothing is known of the design. JUnit calls that an error. */
  readonly broken?: boolean;
}

function escape(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function junitXml(suite: string, outcomes: readonly TestOutcome[]): string {
  const errors = outcomes.filter(({ broken = false }) => broken).length;
  const failures = outcomes.filter(({ failure }) => failure !== undefined).length - errors;
  const counts = `tests="${outcomes.length}" failures="${failures}" errors="${errors}"`;
  const cases = outcomes.map(({ name, seconds, failure, broken = false }) => {
    const head = `    <testcase classname="${escape(suite)}" name="${escape(name)}" time="${seconds.toFixed(3)}"`;
    if (failure === undefined) return `${head}/>`;
    const summary = /^FAIL .*/m.exec(failure)?.[0] ?? failure.split("\n", 1)[0];
    const tag = broken ? "error" : "failure";
    return `${head}>\n      <${tag} message="${escape(summary)}">${escape(failure)}</${tag}>\n    </testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="${escape(suite)}" ${counts}>`,
    ...cases,
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}
