/** Random loads and stores of every kind. */

import { ASI, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import { Operation, Size, Word } from "../../../hdl/defs/processor-ports.js";
import { Bool, cat, choose, mux, Struct, UInt } from "../../../hdl/lang/index.js";
import type { ValueOf } from "../../../hdl/lang/index.js";
import { Access, PRIVATE_SLOTS, SHARED_SLOTS, Slot } from "./lines.js";

export const AccessNoise = Struct({
  kind: UInt(5),
  region: UInt(3),
  line: UInt(8),
  stays: UInt(3),
  offset: UInt(6),
  size: UInt(2),
  options: UInt(3),
  maySwitch: UInt(3),
  data: Word,
});
export type AccessNoise = ValueOf<typeof AccessNoise>;

const Kind = Struct({ operation: Operation, asi: UInt(8), optioned: Bool, sharedOnly: Bool });
type KindRow = [weight: number, operation: ValueOf<typeof Operation>, asi: number];

function kinds(): ValueOf<typeof Kind>[] {
  const [load, store] = [Operation.of("load"), Operation.of("store")];
  const rows: KindRow[] = [
    [12, load, ASI.supervisorData],
    [5, store, ASI.userData],
    [1, Operation.of("swap"), ASI.supervisorData],
    [2, Operation.of("compareSwap"), ASI.supervisorData],
    [1, Operation.of("flush"), ASI.supervisorData],
    [4, load, ASI.synchronising],
    [2, store, ASI.synchronising],
    [1, Operation.of("swap"), ASI.synchronising],
    [1, store, ASI.storeAndEmpty],
    [2, load, ASI.prefetchRead],
    [1, load, ASI.prefetchWrite],
  ];
  return rows.flatMap(([weight, operation, asi]) =>
    Array.from({ length: weight }, () =>
      Kind.of({
        operation,
        asi,
        optioned: Bool.of(asi === ASI.synchronising),
        sharedOnly: Bool.of(asi >= ASI.synchronising),
      }),
    ),
  );
}

export interface AccessChoices {
  readonly addresses: readonly number[];
  readonly sharedLines: number;
  readonly lineBytes: number;
  readonly locality: number;
  readonly noise: AccessNoise;
  readonly privateOnly: Bool;
  /** The last access and what it read, so that a `compareSwap` sometimes finds what it expects. */
  readonly last: Access;
  readonly lastData: UInt;
}

export function randomAccess(choices: AccessChoices): Access {
  const { addresses, sharedLines, locality, noise, privateOnly, last, lastData } = choices;
  const drawn = choose(noise.kind, kinds());
  const plain = drawn.with({ asi: ASI.supervisorData, optioned: 0 });
  const isPrivate = privateOnly.or(noise.region.eq(0)).named("isPrivate");
  const { operation, asi, optioned } = mux(isPrivate.and(drawn.sharedOnly), plain, drawn);
  const compares = operation.eq("compareSwap");
  const size = mux(operation.is("load", "store"), Size.fromBits(noise.size), "word");
  const scaled = noise.line.extend(16).mul(sharedLines).shr(8).truncate(Slot.width);
  const privateSlot = noise.line
    .truncate(Slot.width)
    .and(PRIVATE_SLOTS - 1)
    .add(SHARED_SLOTS);
  const stays = noise.stays.lt(locality).and(last.slot.lt(SHARED_SLOTS));
  const slot = mux(isPrivate, privateSlot, mux(stays, last.slot, scaled));
  const lineAddress = choose(
    slot,
    addresses.map((address) => Word.of(address)),
  );
  const aligned = noise.offset.and(choices.lineBytes - 1).and(UInt(6).of(0x3f).shl(size.asUInt()));
  const options = SYNCHRONISING.modify | SYNCHRONISING.hold | SYNCHRONISING.trap;
  const [byte, half] = [noise.data.truncate(8), noise.data.truncate(16)];
  const fresh = Access.of({
    slot,
    request: {
      operation,
      size,
      address: lineAddress.or(aligned.extend(32)),
      asi: mux(optioned, asi.or(noise.options.extend(8).and(options)), asi),
      data: choose(size.asUInt(), [
        cat(byte, byte, byte, byte),
        cat(half, half),
        noise.data,
        noise.data,
      ]),
      oddData: mux(compares, lastData, noise.data.not()),
      context: 0,
      supervisor: 1,
      maySwitch: noise.maySwitch.ne(0),
    },
  });
  const again = fresh.with({
    slot: last.slot,
    request: fresh.request.with({ address: last.request.address.and(0xffff_fffc) }),
  });
  return mux(compares.and(privateOnly.not()), again, fresh);
}
