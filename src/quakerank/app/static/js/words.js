// The message catalogue in the page's language, and numbers as the reports write them.

export const catalogue = { messages: {}, columns: [] };

export const has = (key) => key in catalogue.messages;
export const t = (key, values = {}) => catalogue.messages[key].replace(/\{(\w+)\}/g, (_, field) => values[field]);
export const column = (name) => catalogue.columns.find((each) => each.name === name);
export const capital = (text) => text.charAt(0).toLocaleUpperCase(document.documentElement.lang) + text.slice(1);

/** A decimal point and thin spaces in both languages, so that no figure can be read in two ways. */
export function number(value, digits) {
  if (value == null) return "–";
  const text = digits == null ? String(Number(value.toFixed(6))) : value.toFixed(digits);
  const grouped = Math.abs(value) < 1e4 ? text : text.replace(/(?<!\.\d*)\B(?=(\d{3})+\b)/g, "\u202f");
  return grouped.replace("-", "−");
}

export const score = (value) =>
  number(value, Number.isInteger(value) || Math.abs(value) >= 1000 ? 0 : Math.abs(value) >= 10 ? 1 : 3);

export function cellText(name, value) {
  if (value == null) return t("common.unknown");
  if (typeof value === "boolean") return t(value ? "common.yes" : "common.no");
  if (typeof value === "number") return `${number(Number(value.toPrecision(6)))} ${column(name)?.unit ?? ""}`.trim();
  return column(name)?.choices[value] ?? value;
}

/** A number typed with either decimal mark. In a sum of money (`grouped`), "1.250" means 1250. */
export function typedNumber(text, grouped = false) {
  const plain = text.replace(/\s/g, "");
  if (!plain) return null;
  if (grouped && /^[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/.test(plain)) return Number(plain.replace(/[.,]/g, ""));
  return /^-?\d*[.,]?\d+$/.test(plain) ? Number(plain.replace(",", ".")) : text;
}
