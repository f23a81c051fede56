/** The hardware language. */

export { Bool, countWidth, indexWidth, SInt, UInt } from "./bits.js";
export type { BoolType, Data } from "./bits.js";
export { attributes } from "./attributes.js";
export type { VerilogValues } from "./attributes.js";
export { BlackBox } from "./black-box.js";
export { clockDomain, crossing, currentDomain } from "./clocks.js";
export type { ClockDomain, ClockDomainOptions } from "./clocks.js";
export { lookup, pattern, stateMachine, switchOn, unconditionally, when } from "./control.js";
export type { BitPattern, Switch, When } from "./control.js";
export { reg, wire } from "./declarations.js";
export { ElaborationError } from "./diagnostics.js";
export type { Diagnostic } from "./diagnostics.js";
export { elaborate, instance } from "./elaborate.js";
export type { ElaborationOptions, ModuleClass } from "./elaborate.js";
export { Enum } from "./enum.js";
export type { EnumType } from "./enum.js";
export { memory, rom } from "./memory.js";
export type { Memory, MemoryOptions } from "./memory.js";
export { Module } from "./module.js";
export type { NameOptions } from "./names.js";
export type { Design, ResetStyle } from "./netlist.js";
export { all, any, cat, fromBools, mux, select } from "./operators.js";
export { net, tristate } from "./pins.js";
export {
  assert,
  assume,
  binary,
  character,
  cover,
  finish,
  hex,
  isKnown,
  plusarg,
  print,
  text,
} from "./simulation.js";
export type { Printable, Text } from "./simulation.js";
export { Stream, Valid } from "./stream.js";
export { Bundle, connect, Flipped, Struct } from "./struct.js";
export type { BundleValue, FlippedType, StructValue } from "./struct.js";
export { typeOf } from "./value.js";
export type { Like, Type, Value, ValueOf } from "./value.js";
export { choose, Vec } from "./vec.js";
