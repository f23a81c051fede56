/** A term is some hardware together with the numbers that it should hold, worked out in bigints. */

import { SInt, UInt } from "../../../../hdl/lang/index.js";

export const CYCLES = 10;
export const WIDEST = 200;

export interface Shape {
  readonly width: number;
  readonly signed: boolean;
}

export interface Term extends Shape {
  readonly hardware: any;
  /** One for each cycle, negative if the term is signed and its top bit is set. */
  readonly values: readonly bigint[];
}

export function typeFor({ width, signed }: Shape): any {
  return signed ? SInt(width) : UInt(width);
}

export function unsigned(width: number): Shape {
  return { width, signed: false };
}

export function fit({ width, signed }: Shape, value: bigint | boolean) {
  return signed ? BigInt.asIntN(width, BigInt(value)) : BigInt.asUintN(width, BigInt(value));
}

/** The model is called for each cycle in turn, so it may keep state. */
export function term(
  shape: Shape,
  hardware: any,
  model: (cycle: number) => bigint | boolean,
): Term {
  const values = Array.from({ length: CYCLES }, (_, cycle) => fit(shape, model(cycle)));
  return { width: shape.width, signed: shape.signed, hardware, values };
}

export function bitsOf({ width, values }: Term, cycle: number) {
  return BigInt.asUintN(width, values[cycle]);
}

export function convert(source: Term, shape: Shape): Term {
  const resized = source.hardware.resize(shape.width);
  return term(shape, shape.signed ? resized.asSInt() : resized.asUInt(), (i) => source.values[i]);
}

/** What a step of a random design may use. */
export interface Choices {
  /** Each call gives another of the earlier terms, converted if a shape is given. */
  take(shape?: Shape): Term;
  /** A condition, and its truth in each cycle. */
  condition(): [any, boolean[]];
  below(count: number): number;
  readonly shape: Shape;
  readonly literal: bigint;
}

export type Steps = Record<string, (choices: Choices) => Term>;
