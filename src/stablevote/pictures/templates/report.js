for (const player of document.querySelectorAll(".player")) {
  const slider = player.querySelector("input");
  const captions = player.querySelector("template").content.children;
  const buttons = player.querySelectorAll("button");

  const show = () => {
    const frame = Number(slider.value);
    const caption = captions[frame].textContent;
    player.querySelector(".caption").textContent = caption;
    slider.setAttribute("aria-valuetext", caption);
    for (const part of player.querySelectorAll(".node, .edge")) {
      // A missing attribute gives NaN, and so false.
      part.classList.toggle("gone", Number(part.dataset.leaves) < frame);
      part.classList.toggle("hardened", Number(part.dataset.hardens) < frame);
      part.classList.toggle("turn", Number(part.dataset.turn) === frame);
    }
    // Not `disabled`, which would drop the keyboard's focus at either end.
    buttons[0].setAttribute("aria-disabled", frame === 0);
    buttons[1].setAttribute("aria-disabled", frame === Number(slider.max));
  };

  for (const button of buttons) {
    button.addEventListener("click", () => {
      slider.value = Number(slider.value) + Number(button.dataset.move);
      show();
    });
  }
  slider.addEventListener("input", show);
  for (const part of player.querySelectorAll("[hidden]")) part.hidden = false;
  show();
}
