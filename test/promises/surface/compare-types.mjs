// Plain assignability cannot compare two copies of a package: private members make classes
// differ, it lets optional fields vanish, and it has no idea which way a value travels.
import ts from 'typescript';

const { SymbolFlags, TypeFlags, SignatureKind, ModifierFlags } = ts;
const HIDDEN = ModifierFlags.Private | ModifierFlags.Protected;

const flip = (way) => (way === 'in' ? 'out' : 'in');
const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isOptional = (symbol) => (symbol.flags & SymbolFlags.Optional) !== 0;
const modifiersOf = ({ valueDeclaration: declared }) =>
  declared ? ts.getCombinedModifierFlags(declared) : 0;

/**
 * Finds what would stop a program from compiling. A value goes `in` to the package or comes `out`.
 * `isOurs` tells the files of both copies from those of their dependencies.
 */
export class TypeComparison {
  breaks = [];
  #seen = new Map();

  constructor(checker, isOurs) {
    this.checker = checker;
    this.isOurs = (symbol) =>
      symbol?.declarations?.some((node) => isOurs(node.getSourceFile().fileName)) ?? false;
  }

  /** Takes pairs of module symbols, as `[name, old, now]`. */
  modules(entries) {
    const pairs = entries.flatMap(([entry, ...modules]) => {
      const [olds, nows] = modules.map((module) => this.#exportsOf(module));
      return [...olds].map(([name, old]) => [`${entry} ${name}`, old, nows.get(name)]);
    });
    for (const [path, old, now] of pairs) {
      if (!now) this.#report(path, 'is gone');
      else if (old.flags & SymbolFlags.Value) this.#symbols(old, now, 'out', path);
    }
    // A type that no value led to can only be read.
    for (const [path, old, now] of pairs) {
      if (!now || !(old.flags & SymbolFlags.Type)) continue;
      const [was, is] = [old, now].map((symbol) => this.checker.getDeclaredTypeOfSymbol(symbol));
      const ways = ['in', 'out'].filter((way) => this.#seen.has(`${was.id} ${way}`));
      for (const way of ways.length > 0 ? ways : ['out']) this.#types(was, is, way, path);
    }
    return this.breaks;
  }

  #exportsOf(module) {
    const { checker } = this;
    const resolve = (symbol) =>
      symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return new Map(checker.getExportsOfModule(module).map((each) => [each.name, resolve(each)]));
  }

  #report(path, problem) {
    this.breaks.push(`${path} ${problem}`);
  }

  #text(type) {
    return this.checker.typeToString(type).slice(0, 120);
  }

  #symbols(old, now, way, path) {
    this.#types(this.checker.getTypeOfSymbol(old), this.checker.getTypeOfSymbol(now), way, path);
  }

  #types(old, now, way, path) {
    if (old === now) return;
    const key = `${old.id} ${way}`;
    if (!this.#seen.has(key)) this.#seen.set(key, new Set());
    if (this.#seen.get(key).has(now)) return;
    this.#seen.get(key).add(now);

    const [olds, nows] = [old, now].map((type) => membersOf(type).filter(this.#isShape));
    const [given, taken] = way === 'in' ? [old, now] : [now, old];
    for (const type of membersOf(given).filter((each) => !this.#isShape(each))) {
      if (this.checker.isTypeAssignableTo(type, taken) || this.#isNewTag(type, path)) continue;
      const verb = way === 'in' ? 'no longer takes' : 'may now be';
      this.#report(path, `${verb} ${this.#text(type)}`);
    }
    // A comparison with a value that can no longer be does not compile.
    for (const type of way === 'out' ? membersOf(old) : []) {
      if (!type.isLiteral() || this.checker.isTypeAssignableTo(type, now)) continue;
      this.#report(path, `is never ${this.#text(type)}`);
    }

    const twins = olds.map((type) => this.#twinOf(type, nows));
    olds.forEach((type, at) => {
      if (twins[at]) this.#shapes(type, twins[at], way, path);
      else if (way === 'out' || !this.checker.isTypeAssignableTo(type, now)) {
        this.#report(path, `has lost ${this.#text(type)}`);
      }
    });
    for (const type of way === 'out' ? nows : []) {
      if (twins.includes(type) || this.checker.isTypeAssignableTo(type, old)) continue;
      if (!this.#isEvent(type)) this.#report(path, `may now be ${this.#text(type)}`);
    }
  }

  #isShape = (type) =>
    type.isIntersection()
      ? type.types.every(this.#isShape)
      : (type.flags & (TypeFlags.Object | TypeFlags.TypeParameter)) !== 0;

  // The release says of events, and of nothing else, that newer versions may add types.
  #isEvent = (type) => this.#tagsOf(type).some((tag) => /^type="\w+\.\w+"$/.test(tag));
  #isNewTag = (type, path) => path.endsWith('.type') && /^\w+\.\w+$/.test(type.value ?? '');

  #tagsOf(type) {
    return this.checker.getPropertiesOfType(type).flatMap((property) =>
      membersOf(this.checker.getTypeOfSymbol(property))
        .filter((member) => member.isLiteral())
        .map((member) => `${property.name}=${this.#text(member)}`),
    );
  }

  /** The member of today's union that is most like a released one. */
  #twinOf(old, candidates) {
    const traits = (type) => [
      type.symbol?.name,
      ...this.checker.getPropertiesOfType(type).map(({ name }) => name),
      ...this.#tagsOf(type).flatMap((tag) => Array(10).fill(tag)),
    ];
    if (candidates.length < 2) return candidates[0];
    const wanted = new Set(traits(old));
    const score = (type) =>
      traits(type).reduce((sum, each) => sum + (wanted.has(each) ? 1 : -0.01), 0);
    return candidates.toSorted((a, b) => score(b) - score(a))[0];
  }

  #shapes(old, now, way, path) {
    const { checker } = this;
    if (old === now || old.flags & TypeFlags.TypeParameter) return;
    // Only the package makes instances of its classes, so those that go in came out before.
    const isInstance = old.isClass();
    if (isInstance && way === 'in') return;

    const isReference = old.objectFlags & ts.ObjectFlags.Reference;
    if (isReference && old.target === now.target && !this.isOurs(old.symbol)) {
      const [olds, nows] = [old, now].map((type) => checker.getTypeArguments(type));
      const count = old.target.typeParameters?.length ?? 0;
      olds
        .slice(0, count)
        .forEach((type, at) => this.#types(type, nows[at], way, `${path}<${at}>`));
      return;
    }
    // One of React's handlers, say, given each copy's element.
    if (old.symbol && old.symbol === now.symbol && old.getCallSignatures().length > 0) return;
    const isForeign = (type) =>
      type.symbol && !type.symbol.name.startsWith('__') && !this.isOurs(type.symbol);
    if (isForeign(old) && isForeign(now)) {
      const [given, taken] = way === 'in' ? [old, now] : [now, old];
      if (checker.isTypeAssignableTo(given, taken)) return;
      if (!checker.isArrayLikeType(old) || !checker.isArrayLikeType(now)) {
        return this.#report(path, `was ${this.#text(old)}, and is ${this.#text(now)}`);
      }
      return this.#types(old.getNumberIndexType(), now.getNumberIndexType(), way, `${path}[]`);
    }

    this.#properties(old, now, way, path, isInstance);
    for (const { keyType, type } of checker.getIndexInfosOfType(old)) {
      const twin = checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
      if (twin) this.#types(type, twin.type, way, `${path}[key]`);
      else this.#report(path, 'no longer takes any key');
    }
    for (const kind of [SignatureKind.Call, SignatureKind.Construct]) {
      const nows = checker.getSignaturesOfType(now, kind);
      checker.getSignaturesOfType(old, kind).forEach((signature, at) => {
        // A new overload that wants more arguments may stand in front of the old one.
        const fits = ({ minArgumentCount }) => minArgumentCount <= signature.minArgumentCount;
        const twin = nows.slice(at).find(fits) ?? nows[at];
        if (twin) this.#signatures(signature, twin, way, path);
        else this.#report(path, 'can no longer be called');
      });
    }
  }

  #properties(old, now, way, path, isInstance) {
    const publicOf = (type) =>
      new Map(
        this.checker
          .getPropertiesOfType(type)
          .filter((symbol) => !(modifiersOf(symbol) & HIDDEN) && !/^(#|__[@#])/.test(symbol.name))
          .map((symbol) => [symbol.name, symbol]),
      );
    const [olds, nows] = [publicOf(old), publicOf(now)];
    for (const [name, was] of olds) {
      const [is, where] = [nows.get(name), `${path}.${name}`];
      // What an element inherits from the DOM and from Lit is not this package's to keep.
      if (isInstance && !this.isOurs(was)) continue;
      if (!is) {
        this.#report(where, 'is gone');
        continue;
      }
      this.#symbols(was, is, way, where);
      const isField = was.flags & (SymbolFlags.Property | SymbolFlags.SetAccessor);
      if (isInstance && isField && !(modifiersOf(was) & ModifierFlags.Readonly)) {
        if (modifiersOf(is) & ModifierFlags.Readonly) this.#report(where, 'is now read-only');
        this.#symbols(was, is, 'in', where);
      }
    }
    for (const [name, is] of way === 'in' ? nows : []) {
      if (!olds.has(name) && !isOptional(is)) this.#report(`${path}.${name}`, 'is now required');
    }
  }

  #signatures(old, now, way, path) {
    const [callee, caller] = way === 'out' ? [now, old] : [old, now];
    if (callee.minArgumentCount > caller.minArgumentCount)
      this.#report(path, 'needs more arguments');
    old.parameters.forEach((was, at) => {
      const [is, where] = [now.parameters[at], `${path}(${was.name})`];
      if (is) this.#symbols(was, is, flip(way), where);
      else this.#report(where, 'is gone');
    });
    const returned = old.getReturnType();
    if (way === 'out' && returned.flags & TypeFlags.Void) return;
    this.#types(returned, now.getReturnType(), way, `${path}()`);
  }
}
