import { changeWidth, filterStream, fork, join, mapStream, route } from "../../../hdl/lib/index.js";
import { bench, type Thread } from "../../lang/index.js";
import { byteStream, checkSteady, randomBytes } from "./bytes.js";

const SLOW = { rate: 0.6 };

function forkAndReshape(t: Thread): void {
  const source = byteStream("forked");
  const [first, second, third] = fork(source, 3);
  const narrow = changeWidth(first, 2);
  const wide = changeWidth(second, 24);
  const odd = mapStream(
    filterStream(third, (item) => item.bit(0)),
    (item) => item.addWide(item),
  );
  for (const stream of [narrow, wide, odd]) checkSteady(t, stream);

  const items = randomBytes(t, 18);
  const pairs = items.flatMap((item) => [0, 2, 4, 6].map((low) => (item >> low) & 3));
  const words = items.flatMap((item, i) =>
    i % 3 === 0 ? item + (items[i + 1] << 8) + (items[i + 2] << 16) : [],
  );
  const doubled = items.flatMap((item) => (item % 2 === 1 ? 2 * item : []));
  t.parallel(
    (a) => a.send(source, items, SLOW),
    (b) => b.receive(narrow, pairs, SLOW),
    (c) => c.receive(wide, words, SLOW),
    (d) => d.receive(odd, doubled, SLOW),
  );
}

function joinAndRoute(t: Thread): void {
  const [values, targets] = [byteStream("values"), byteStream("targets")];
  const branches = route(join([values, targets], values.payload), targets.payload.truncate(2), 3);
  const items = randomBytes(t, 24);
  const wanted = items.map(() => t.random.below(branches.length));
  const receivers = branches.map((branch, target) => (receiver: Thread) => {
    const share = items.filter((_, i) => wanted[i] === target);
    receiver.receive(branch, share, SLOW);
  });
  t.parallel(
    (a) => a.send(values, items, SLOW),
    (b) => b.send(targets, wanted, SLOW),
    ...receivers,
  );
}

/** The operators that steer and reshape streams lose nothing and repeat nothing. */
export const streamsBench = bench("lib-streams", (t) => t.parallel(forkAndReshape, joinAndRoute));
