// What this tab has open. It outlives a reload, and no other tab sees it.

const KEY = "quakerank";
const ABOUT_THE_FILE = ["read", "map", "sum", "set", "units", "damage_codes", "members"];
const COMMAND_TABLES = {
  screen: [],
  explain: [],
  damage: ["damage", "assess"],
  retrofit: ["damage", "assess", "retrofit"],
  validate: ["validation"],
  pushover: ["pushover", "assess"],
};

export const state = {
  lang: (new URLSearchParams(location.search).get("lang") ?? navigator.language).startsWith("tr") ? "tr" : "en",
  // Each file is { id, name }.
  inventory: null,
  members: null,
  files: {},
  settings: {},
  // The values of the form for one building.
  typed: {},
  ...JSON.parse(sessionStorage.getItem(KEY) ?? "{}"),
};

export const save = () => sessionStorage.setItem(KEY, JSON.stringify(state));

/** Draw the current view again. */
export function refresh() {
  save();
  dispatchEvent(new Event("refresh"));
}

export function go(view) {
  if (location.hash === `#${view}`) return refresh();
  save();
  location.hash = view;
}

/** Mappings and filled blanks belong to one file, and must never pass unnoticed to the next. */
export function openInventory(file) {
  if (state.inventory && state.inventory.name !== file.name) {
    for (const table of ABOUT_THE_FILE) delete state.settings[table];
    state.members = null;
  }
  state.inventory = file;
}

const steps = (path) => (Array.isArray(path) ? path : path.split("."));
const own = (table, key) => (table && Object.hasOwn(table, key) ? table[key] : undefined);

export const setting = (path) => steps(path).reduce(own, state.settings);

/** Null takes a setting back to its default. */
export function setSetting(path, value) {
  const changed = (table, [key, ...rest]) => {
    const inner = rest.length ? changed(own(table, key) ?? {}, rest) : value;
    const entries = Object.entries({ ...table, [key]: inner }).filter(([, each]) => each != null);
    return entries.length ? Object.fromEntries(entries) : null;
  };
  state.settings = changed(state.settings, steps(path)) ?? {};
  save();
}

/** A request's inventory and settings, without other commands' tables: a slip in one must not stop the rest. */
export function study(command = "screen") {
  const others = Object.values(COMMAND_TABLES)
    .flat()
    .filter((table) => !COMMAND_TABLES[command].includes(table));
  const settings = Object.entries(state.settings).filter(([table]) => !others.includes(table));
  return {
    inventory: state.inventory?.id,
    members: state.members?.id,
    settings: { ...Object.fromEntries(settings), lang: state.lang },
  };
}
