import { type Bool, print, reg, UInt } from "../../../hdl/lang/index.js";
import { running } from "./tools.js";

const WORD = 64;

/** Prints the XOR of `count` bits that are all 1, folded one at a time. */
export function parityOf(count: number) {
  return running(1, () => {
    const words = Array.from({ length: Math.ceil(count / WORD) }, () => {
      const word = reg(UInt(WORD), 2n ** BigInt(WORD) - 1n);
      word.set(word.not());
      return word;
    });
    const bits = words.flatMap((word) => word.toBools()).slice(0, count);
    print(bits.reduce((sum: Bool, bit) => sum.xor(bit)));
  });
}
