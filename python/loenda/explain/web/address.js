// The part of the address after "#" keeps what is shown, so that a link or a reload returns to it.

const LONGEST_ADDRESS = 100000;
// `request` is what the form ran, if there is a form, and `known` is what was last read or written.
const address = { request: {}, timer: 0, known: location.hash };

const readAddress = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** Browsers limit how often an address may change, so this waits for a pause. */
function keepInAddress(view) {
  clearTimeout(address.timer);
  address.timer = setTimeout(() => {
    if (location.hash !== address.known) return; // the user has changed it, and the event is on its way
    const entries = Object.entries({ ...address.request, ...view }).filter(([, value]) => value && String(value));
    const hash = new URLSearchParams(entries).toString();
    history.replaceState(null, "", `#${hash.length > LONGEST_ADDRESS ? "" : hash}`);
    address.known = location.hash;
  }, 150);
}

function onNewAddress(follow) {
  addEventListener("hashchange", () => {
    clearTimeout(address.timer);
    address.known = location.hash;
    follow(readAddress());
  });
  follow(readAddress());
}
