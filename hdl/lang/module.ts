/** The base class of all hardware modules. */

import { activeBuilder, fail } from "./builder.js";
import { declare, reg, wire } from "./declarations.js";
import type { Initial } from "./declarations.js";
import type { Origin } from "./diagnostics.js";
import { instance } from "./elaborate.js";
import type { ModuleClass } from "./elaborate.js";
import { memory } from "./memory.js";
import type { Memory, MemoryOptions } from "./memory.js";
import { classSite } from "./sites.js";
import type { Type, Value } from "./value.js";

/**
 * Fields declare the ports and the state, and give them their names. `build` describes the logic.
 * Both must depend on `params` alone, because instances with equal parameters share one definition.
 */
export abstract class Module<P = undefined> {
  /** The name in the Verilog, if it is not to be the class's. */
  declare static readonly moduleName?: string;

  constructor(readonly params: P) {
    const builder = activeBuilder();
    if (builder === undefined || builder.module !== undefined) {
      const { name } = new.target;
      // The place of the `new`, not of the class.
      const origin: Origin = {};
      Error.captureStackTrace(origin, new.target);
      fail({
        code: "direct-construction",
        message: `${name} was made with new`,
        fix: `use this.instance(${name}, params) in a module, or elaborate(${name}, params)`,
        origin,
      });
    }
    builder.module = this;
    builder.definition.site = classSite();
  }

  protected abstract build(): void;

  /** A port that the parent drives. The flipped fields of a bundle are outputs. */
  protected input<V extends Value>(type: Type<V>): V {
    return declare(type, "input", "output");
  }

  /** A port that this module drives. The flipped fields of a bundle are inputs. */
  protected output<V extends Value>(type: Type<V>): V {
    return declare(type, "output", "input");
  }

  /** A port that either side may drive, with `tristate`. */
  protected inout<V extends Value>(type: Type<V>): V {
    return declare(type, "inout");
  }

  protected wire<V extends Value>(type: Type<V>): V {
    return wire(type);
  }

  protected reg<V extends Value>(type: Type<V>, initial?: NoInfer<Initial<V>>): V {
    return reg(type, initial);
  }

  protected memory<V extends Value>(
    type: Type<V>,
    depth: number,
    options: NoInfer<MemoryOptions<V>>,
  ): Memory<V> {
    return memory(type, depth, options);
  }

  protected instance<M extends Module>(Class: ModuleClass<undefined, M>): M;
  protected instance<Q, M extends Module<unknown>>(Class: ModuleClass<Q, M>, params: Q): M;
  protected instance<Q, M extends Module<unknown>>(Class: ModuleClass<Q, M>, params?: Q): M {
    return instance(Class, params as Q);
  }
}
