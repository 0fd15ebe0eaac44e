// Two things that made the keyboard slow. The page may run this many times.
if (!globalThis.hasQuickTab) {
  globalThis.hasQuickTab = true;
  let focused = document.body;
  addEventListener("focusin", (event) => {
    focused = event.target;
  });
  const onTab = (event) => {
    if (event.key !== "Tab") return;
    // A table takes Tab for "next cell", a press for each column. The arrows still move in it.
    if (event.target.closest("[data-testid=stDataFrame] canvas")) event.stopPropagation();
    // A button that has done its work and gone would leave the next Tab anywhere.
    if (!focused.isConnected) document.querySelector("[data-testid=stMain]")?.focus();
  };
  addEventListener("keydown", onTab, true);
}
