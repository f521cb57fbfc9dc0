// The address holds the state: every control changes the address, and the page is drawn from it.

export const state = () => new URLSearchParams(location.search);

/** The address with these parameters replaced. An empty value removes one, and a list repeats it. */
export function address(changes) {
  const next = state();
  for (const [name, value] of Object.entries(changes)) {
    next.delete(name);
    for (const item of [value].flat()) if (item) next.append(name, item);
  }
  return `?${next}`;
}

export function go(target) {
  if (target !== location.search) history.pushState(null, "", target);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** A repeated parameter's values, with this one added or taken out. */
export function toggled(name, value) {
  const values = state().getAll(name);
  return values.includes(value) ? values.filter((other) => other !== value) : [...values, value];
}

/** Pasted texts are too long and too private for an address, so the tab keeps them over a reload. */
export const draft = {
  get: (name) => sessionStorage.getItem(name),
  set(name, value) {
    try {
      sessionStorage.setItem(name, value);
    } catch {
      sessionStorage.removeItem(name); // too long to keep
    }
  },
};
