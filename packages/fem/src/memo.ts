interface Store<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** What `store` holds for `key`, made on first use. */
export function memo<K, V>(store: Store<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** A number that stands for an object in a composite key. */
export function identity(object: object): number {
  return memo(identities, object, () => ++lastIdentity);
}
