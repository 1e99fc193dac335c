// The buttons that do by pointer what the editor's keys do.

export function wireEditBar(bar, editor, saver, tools) {
  const [kind, remove, undo, saved] = ["select", "[data-remove]", "[data-undo]", "[data-saved]"].map((part) =>
    bar.querySelector(part),
  );
  bar.addEventListener("click", ({ target }) => {
    if (target.dataset.add) editor.add(target.dataset.add);
    if (target === remove) editor.remove();
    if (target === undo) editor.undo();
  });
  kind.addEventListener("change", () => editor.classify(kind.value));
  editor.addEventListener("select", () => {
    const beatClass = editor.selected?.item.class;
    kind.disabled = !beatClass;
    kind.value = beatClass ?? "N";
    remove.disabled = !editor.selected;
    undo.disabled = !editor.canUndo;
  });
  tools.addEventListener("change", () => (bar.hidden = !editor.active));
  saver.addEventListener("state", ({ detail }) => (saved.textContent = detail));
  saver.addEventListener("refused", () => editor.say(saved.textContent));
}
