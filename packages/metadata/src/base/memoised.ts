/** A function that works out its result once for each argument. */
export function memoised<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}

/** The same for a function of an owner and a key. What is known of an owner goes when the owner does. */
export function memoisedFor<O extends object, K, V>(
  compute: (owner: O, key: K) => V,
): (owner: O, key: K) => V {
  const functions = new WeakMap<O, (key: K) => V>();
  return (owner, key) => {
    let forOwner = functions.get(owner);
    if (!forOwner) {
      forOwner = memoised((each: K) => compute(owner, each));
      functions.set(owner, forOwner);
    }
    return forOwner(key);
  };
}
