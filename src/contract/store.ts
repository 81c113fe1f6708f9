/** An order as a store keeps it: one JSON document with all its sessions, jobs and events. */
export interface StoredOrder {
  orderId: string;
  revision: number;
  document: string;
}

export interface StoredMethod {
  id: string;
  customerId: string;
  /** Finds the method when a provider revokes its token. */
  tokenKey: string;
  createdAt: number;
  document: string;
}

export interface MethodWrite extends StoredMethod {
  /** Never insert: the method may have been removed meanwhile. */
  updateOnly: boolean;
}

/** An order's place in the queue for one kind of work. */
export interface QueuePlace {
  name: string;
  /** When that work falls due, which is its turn in the queue. */
  at: number;
  /** When the order has work to do outside the queue. A store with queues keeps it as `dueAt`. */
  otherDueAt: number;
}

/** A place in a list, which is sorted by `at` and then by the bytes of `id`. */
export interface Position {
  at: number;
  id: string;
}

/** An order's line in one of the lists by which orders are searched. No two share all three keys. */
export interface Entry extends Position {
  list: string;
  text?: string;
}

export interface EntryChanges {
  /** Each takes the place of the entry with its keys, if there is one. */
  put: Entry[];
  remove: Entry[];
}

export interface EntryRange {
  list: string;
  /** Not itself included. */
  after: Position;
  /** Ascending, the entries are before this time. Descending, they are at it or later. */
  until: number;
  descending: boolean;
  limit: number;
}

/** One change. All of it is durable before `save` resolves, or none of it happens. */
export interface OrderWrite extends StoredOrder {
  /** When the order next has work to do, in epoch ms. */
  dueAt: number | null;
  queue?: QueuePlace;
  updatedAt: number;
  hasFailedEvents: boolean;
  /** More keys for `loadByKey`. A key that another order has is left with that order. */
  newKeys: string[];
  methods: MethodWrite[];
  /** Only for a store that has `readEntries`. */
  entries?: EntryChanges;
  /** Tell the watchers in every process. */
  announce: boolean;
  /** Only for a store that has `announce`, which announces each of these with the write. */
  topics?: string[];
}

export interface StoreWatcher {
  changed(orderId: string, revision: number): void;
  /** Changes may have been missed. */
  resync(): void;
  /** Something that whoever runs the server should know, with its fix. */
  warn?(message: string): void;
  /** Ends this watch, on a store that goes on serving others. */
  signal?: AbortSignal;
}

/** The versions of a database's schema, as it was found and as this release writes it. */
export interface FoundSchema {
  /** 0 for a database that has none of our tables. */
  version: number;
  latest: number;
}

export interface OpenOptions {
  /** Called once the store can be read, and before it is migrated. If it rejects, so does `open`. */
  inspect?(schema: FoundSchema): void | Promise<void>;
  /** For looking at a database: no migration, and no change to its file. */
  asFound?: boolean;
  /** Something that whoever runs the server should know, with its fix. */
  warn?(message: string): void;
}

/** Keeps documents and knows nothing of payments. Times are in epoch ms. */
export interface Store {
  /** Its data ends when it closes, so a hot reload keeps it in place of a new, empty one. */
  readonly inMemory?: boolean;
  /** Where its data is, which tells one store from another. Safe to log. */
  readonly location?: string;
  /** Connects and migrates. Refuses a schema newer than it knows. */
  open(options?: OpenOptions): Promise<void>;
  load(orderId: string): Promise<StoredOrder | undefined>;
  loadByKey(key: string): Promise<StoredOrder | undefined>;
  /** Writes only over the revision before this one (1 inserts), and says whether it did. */
  save(write: OrderWrite): Promise<boolean>;
  /**
   * Takes the longest-due orders and moves their `dueAt` to `until`, so no one else takes them. An
   * unfinished order last written over a minute after `now` is due too: the clock has gone back.
   */
  claimDue(now: number, until: number, limit: number): Promise<string[]>;
  /**
   * The names of the queues in which an order's turn has come. A store has this and `claimQueued`,
   * or neither: then all work waits in one line, and what finds no room is put off.
   */
  dueQueues?(now: number): Promise<string[]>;
  /** Takes the longest-due orders out of a queue, and makes them due by `until` in case they are dropped. */
  claimQueued?(name: string, now: number, until: number, limit: number): Promise<string[]>;
  /** Counts the orders that are due, in a queue or not. */
  countDue(now: number): Promise<number>;
  withFailedEvents(limit: number): Promise<StoredOrder[]>;
  /** Deletes orders with no work left that last changed before then, and counts them. */
  prune(before: number): Promise<number>;
  /** Oldest first. */
  listMethods(customerId: string): Promise<StoredMethod[]>;
  removeMethod(which: { id: string } | { tokenKey: string }): Promise<void>;
  /** Resolves once announced writes are being reported, which lasts until `close`. */
  watch(watcher: StoreWatcher): Promise<void>;
  /**
   * Notes are short texts about the store itself, such as whose it is. A store without them is not
   * checked for its mode and owner, nor for taking writes.
   */
  readNote?(name: string): Promise<string | undefined>;
  /** A durable write. `keep` leaves a note that is there already. Gives the note as it then stands. */
  writeNote?(name: string, text: string, ifThere: 'keep' | 'replace'): Promise<string>;
  /** Walks through the orders that have work left, or all of them, by ascending id after `after`. */
  list?(which: 'unfinished' | 'all', after: string, limit: number): Promise<StoredOrder[]>;
  /**
   * Reads on in a list. A store that has this keeps each write's `entries`, and `prune` deletes an
   * order's too. It needs `list` and the notes too. Without it, nothing can be listed or reported.
   */
  readEntries?(range: EntryRange): Promise<(Entry & { orderId: string })[]>;
  /**
   * Gives the watchers in every process `changed(topic, 0)`. A topic is never an order's id.
   * Displays need this and `readEntries`.
   */
  announce?(topic: string): Promise<void>;
  close(): Promise<void>;
}
