// Turns the user's names, which may be any text, into distinct WGSL identifiers.

/** The specification's keywords and reserved words. */
const RESERVED = `
  NULL Self abstract active alias alignas alignof as asm asm_fragment async attribute auto await become binding_array
  break case cast catch class co_await co_return co_yield coherent column_major common compile compile_fragment concept
  const const_assert const_cast consteval constexpr constinit continue continuing crate debugger decltype default delete
  demote demote_to_helper diagnostic discard do dynamic_cast else enable enum explicit export extends extern external
  fallthrough false filter final finally fn for friend from fxgroup get goto groupshared handle highp if impl implements
  import inline instanceof interface layout let loop lowp macro macro_rules match mediump meta mod module move mut
  mutable namespace new nil noexcept noinline nointerpolation non_coherent noncoherent noperspective null nullptr of
  operator override package packoffset partition pass patch pixelfragment precise precision premerge priv protected pub
  public readonly ref regardless register reinterpret_cast require requires resource restrict return row_major self set
  shader shared sizeof smooth snorm static static_assert static_cast std struct subroutine super switch target template
  this thread_local throw trait true try type typedef typeid typename typeof union unless unorm unsafe unsized use using
  var varying virtual volatile wgsl where while with writeonly yield`;

/** Predeclared names that generated code relies on, and that a declaration would hide. */
const PREDECLARED = `
  abs all array atomic bitcast bool ceil countLeadingZeros countOneBits f32 floor i32 max min private
  read read_write round sampler select sqrt storage storageBarrier trunc u32 uniform workgroup workgroupBarrier
  workgroupUniformLoad write`;
const PREDECLARED_FAMILIES =
  /^(vec[234][fiu]?|atomic[A-Z][A-Za-z]*|texture(_[123]d|_storage_[23]d|Load|Store|Gather|SampleLevel|Barrier)|r(g|gba)?\d+[a-z]+)$/;

const UNAVAILABLE = new Set(`${RESERVED} ${PREDECLARED}`.trim().split(/\s+/));

/** Everything but ASCII word characters and the Latin, Greek and Cyrillic letters that every Unicode version has. */
const FOREIGN = /[^\wÀ-ÖØ-öø-ȟΑ-ΡΣ-Ωα-ωА-я]+/g;
const MAX_LENGTH = 48;

export class Names {
  readonly #taken: Set<string>;
  readonly #suffixes = new Map<string, number>();
  readonly #given = new Map<object, string>();

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  /** The identifier of an IR node, the same each time. */
  of(node: { readonly name: string }): string {
    const name = this.#given.get(node) ?? this.fresh(node.name);
    this.#given.set(node, name);
    return name;
  }

  /** A new identifier, as close to `hint` as WGSL allows. */
  fresh(hint: string): string {
    const words = hint.slice(0, MAX_LENGTH).replace(FOREIGN, "_").split("_").filter(Boolean).join("_");
    const base = /^\D/.test(words) ? words : `v${words}`;
    let name = UNAVAILABLE.has(base) || PREDECLARED_FAMILIES.test(base) ? `${base}_` : base;
    let suffix = this.#suffixes.get(base) ?? 1;
    while (this.#taken.has(name)) name = `${base}_${++suffix}`;
    this.#suffixes.set(base, suffix);
    this.#taken.add(name);
    return name;
  }
}
