// Copies the work that a reader saved under release 0.3.0 into this site's own browser storage.
// The page of JupyterLite imports this module, and waits for it, before JupyterLite starts.
//
// Under 0.3.0 all sites on a host shared one IndexedDB database, which does not say which site a
// file came from. So each site copies all of it, and changes nothing there. Each saved version of a
// file is copied once: a copy that the reader deletes stays deleted, and what a tab that still runs
// 0.3.0 saves later is not lost.

const SHARED_DATABASE = "coopamc";
// JupyterLite's default name for a site's database. This file lies in the site's folder `lab`.
const OWN_DATABASE = `JupyterLite Storage - ${new URL("..", import.meta.url).pathname}`;
// JupyterLite's stores: files and folders by path, their checkpoints by path, and the number of
// the last "Untitled" item by its type.
const STORES = ["files", "checkpoints", "counters"];
// The key in localStorage of the list of versions that this site has copied.
const COPIED_KEY = `${OWN_DATABASE} - copied from 0.3.0`;

/** Wait for an IndexedDB request, and return its result. */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Wait until a transaction has been written. If it fails, none of it is. */
function completionOf(transaction) {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

/** Return one store as a Map. It is empty if JupyterLite never made that store. */
async function readStore(database, name) {
  if (!database.objectStoreNames.contains(name)) {
    return new Map();
  }
  const store = database.transaction(name).objectStore(name);
  const keys = await resultOf(store.getAllKeys());
  const values = await resultOf(store.getAll());
  return new Map(keys.map((key, index) => [key, values[index]]));
}

/** Return {files, checkpoints, counters} of the shared database. An absent one is made, empty. */
async function readSharedWork() {
  const database = await resultOf(indexedDB.open(SHARED_DATABASE));
  const work = {};
  for (const name of STORES) {
    work[name] = await readStore(database, name);
  }
  database.close();
  return work;
}

/** Open this site's database, and add any of the stores that it lacks. */
async function openOwnDatabase() {
  const database = await resultOf(indexedDB.open(OWN_DATABASE));
  if (STORES.every((name) => database.objectStoreNames.contains(name))) {
    return database;
  }
  // A store can be added only while the database's version number is raised.
  database.close();
  const request = indexedDB.open(OWN_DATABASE, database.version + 1);
  request.onupgradeneeded = () => {
    for (const name of STORES) {
      if (!request.result.objectStoreNames.contains(name)) {
        request.result.createObjectStore(name);
      }
    }
  };
  return resultOf(request);
}

/** Return a text that changes each time that this file or folder is saved. */
function versionOf(item) {
  return `${item.last_modified} ${item.path}`;
}

/** Return "a/b (0.3.0).csv" for "a/b.csv" and number 1, "a/b (0.3.0, 2).csv" for 2, and so on. */
function pathBeside(path, number) {
  const mark = number === 1 ? " (0.3.0)" : ` (0.3.0, ${number})`;
  const extension = /(\.[^./]*)?$/;
  return path.replace(extension, `${mark}$&`);
}

/** Return the file's own path or else one beside it: the first that holds no other content. */
async function pathForCopy(file, ownFiles) {
  let path = file.path;
  for (let number = 1; ; number++) {
    const occupant = await resultOf(ownFiles.get(path));
    if (!occupant || JSON.stringify(occupant.content) === JSON.stringify(file.content)) {
      return path;
    }
    path = pathBeside(file.path, number);
  }
}

/** Copy a file, and its checkpoints if it has any, without overwriting other content. */
async function copyFile(file, checkpoints, transaction) {
  const ownFiles = transaction.objectStore("files");
  const path = await pathForCopy(file, ownFiles);
  const name = path.split("/").at(-1);
  ownFiles.put({ ...file, path, name }, path);
  if (checkpoints) {
    const moved = checkpoints.filter(Boolean).map((saved) => ({ ...saved, path, name }));
    transaction.objectStore("checkpoints").put(moved, path);
  }
}

/** Copy a folder's entry, not the files in it, unless its path is in use. */
async function copyFolder(folder, transaction) {
  const ownFiles = transaction.objectStore("files");
  if (!(await resultOf(ownFiles.get(folder.path)))) {
    ownFiles.put(folder, folder.path);
  }
}

/** Raise this site's counters to the shared ones, or a new "Untitled" would replace a copied one. */
async function raiseCounters(sharedCounters, transaction) {
  const ownCounters = transaction.objectStore("counters");
  for (const [type, sharedCount] of sharedCounters) {
    const ownCount = (await resultOf(ownCounters.get(type))) ?? sharedCount;
    ownCounters.put(Math.max(ownCount, sharedCount), type);
  }
}

/** Copy, in one transaction, the versions that this site has not copied before, and note them. */
async function copyEarlierWork() {
  const shared = await readSharedWork();
  const items = [...shared.files.values()];
  const copied = new Set(JSON.parse(localStorage.getItem(COPIED_KEY) ?? "[]"));
  const newItems = items.filter((item) => !copied.has(versionOf(item)));
  if (newItems.length === 0) {
    return;
  }

  const database = await openOwnDatabase();
  const transaction = database.transaction(STORES, "readwrite");
  const written = completionOf(transaction);
  database.close(); // This takes effect when the transaction ends.
  for (const item of items) {
    const isNew = newItems.includes(item);
    if (item.type === "directory") {
      // A new file needs its folder to be seen, even if the reader has deleted that folder here.
      const holdsNewItem = newItems.some((other) => other.path.startsWith(`${item.path}/`));
      if (isNew || holdsNewItem) {
        await copyFolder(item, transaction);
      }
    } else if (isNew) {
      await copyFile(item, shared.checkpoints.get(item.path), transaction);
    }
  }
  await raiseCounters(shared.counters, transaction);
  await written;
  localStorage.setItem(COPIED_KEY, JSON.stringify(items.map(versionOf)));
}

try {
  await copyEarlierWork();
} catch (error) {
  alert(
    `Work saved under coopamc 0.3.0 could not be looked up or copied (${error}). ` +
      "Nothing was deleted. Reload the page to try again.",
  );
}
