// Switching language keeps what was typed: it is carried to the same page in the other language.
//
// What that page might have no place for is not carried, and unsaved.js then asks before leaving.

(() => {
  const KEY = "typed-before-switching";
  const SENT_KEY = "names-when-sent";
  const languageSwitch = document.querySelector(".language-switch");
  if (!languageSwitch) return;

  // The answer to a form comes back as the page that it was sent from, so that page's names count.
  const isAnswer = !("next" in languageSwitch.elements);
  const sent = isAnswer ? JSON.parse(sessionStorage.getItem(SENT_KEY)) : null;
  const comesBack = !isAnswer || sent?.path === location.pathname;
  const namesAtFirst = new Set(sent?.names ?? [...document.querySelectorAll("main [name]")].map(({ name }) => name));
  const typedIn = new Set(comesBack ? sent?.typedIn : []);
  const isTicked = (field) => field.matches("[type=checkbox], [type=radio]");
  const fieldsNamed = (name) => document.querySelectorAll(`main [name="${CSS.escape(name)}"]`);

  // A declaration is accepted in the language in which it is read.
  const isLeftBehind = (field) =>
    field.matches("[type=password], [autocomplete=one-time-code], [name=declared]");

  document.addEventListener("input", ({ target }) => {
    if (target.name && !isLeftBehind(target)) typedIn.add(target.name);
  }, true);

  document.querySelector("main").addEventListener("submit", () => {
    const page = { path: location.pathname, names: [...namesAtFirst], typedIn: [...typedIn] };
    sessionStorage.setItem(SENT_KEY, JSON.stringify(comesBack ? page : null));
  });

  languageSwitch.addEventListener("submit", () => {
    const fields = [...typedIn]
      .flatMap((name) => [...fieldsNamed(name)])
      .filter((field) => field.type !== "file" || field.value);
    const fits = (field) => namesAtFirst.has(field.name) && !field.matches("[type=file], [multiple]");
    if (!comesBack) return;
    if (!fields.every(fits)) {
      // unsaved.js takes a form that was sent and not refused, as by adding a row, to be saved.
      if (isAnswer) addEventListener("beforeunload", (event) => event.preventDefault(), { once: true });
      return;
    }
    const typed = fields.map(({ name, value, checked }) => ({ name, value, checked }));
    sessionStorage.setItem(KEY, JSON.stringify({ path: location.pathname, typed }));
    document.dispatchEvent(new Event("typing-carried"));
  });

  // By then htmx is listening, so totals follow and a page that saves itself does.
  addEventListener("load", () => {
    const carried = JSON.parse(sessionStorage.getItem(KEY));
    sessionStorage.removeItem(KEY);
    if (carried?.path !== location.pathname) return;
    const changed = carried.typed.flatMap(({ name, value, checked }) => {
      const field = [...fieldsNamed(name)].find((each) => !isTicked(each) || each.value === value);
      if (!field) return [];
      Object.assign(field, isTicked(field) ? { checked } : { value });
      field.closest("details")?.setAttribute("open", "");
      return [field];
    });
    for (const field of changed) {
      for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    }
  });
})();
