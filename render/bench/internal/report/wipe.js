for (const section of document.querySelectorAll("section")) {
  const pictures = [...section.querySelectorAll("img[data-name]")];
  const stage = section.querySelector(".stage");
  const sides = stage.querySelectorAll("img");
  section.querySelectorAll("select").forEach((select, side) => {
    select.append(...pictures.map(picture => new Option(picture.dataset.name)));
    select.selectedIndex = side;
    select.onchange = () => { sides[side].src = pictures[select.selectedIndex].src; };
    select.onchange();
  });
  const slider = stage.querySelector("input");
  slider.oninput = () => stage.style.setProperty("--wipe", slider.value + "%");
  slider.oninput();
}
