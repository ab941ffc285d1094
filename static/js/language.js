// Switching language keeps what was typed: it is carried to the same page in the other language.
//
// What that page might have no place for is not carried, and unsaved.js then asks before leaving.

(() => {
  const KEY = "typed-before-switching";
  const namesAtFirst = new Set([...document.querySelectorAll("main [name]")].map((field) => field.name));
  const typedIn = new Set();
  const isTicked = (field) => field.matches("[type=checkbox], [type=radio]");
  const fieldsNamed = (name) => document.querySelectorAll(`main [name="${CSS.escape(name)}"]`);

  // A declaration is accepted in the language in which it is read.
  const isLeftBehind = (field) =>
    field.matches("[type=password], [autocomplete=one-time-code], [name=declared]");

  document.addEventListener("input", ({ target }) => {
    if (target.name && !isLeftBehind(target)) typedIn.add(target.name);
  }, true);

  document.querySelector(".language-switch")?.addEventListener("submit", ({ target }) => {
    const fields = [...typedIn].flatMap((name) => [...fieldsNamed(name)]);
    const comesBack = "next" in target.elements; // Else this page is the answer to a form.
    const fits = (field) => namesAtFirst.has(field.name) && !field.matches("[type=file], [multiple]");
    if (!comesBack || !fields.length || !fields.every(fits)) return;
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
