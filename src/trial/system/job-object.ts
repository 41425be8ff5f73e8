/**
 * The calls of the Windows API that Node lacks: a job object, and the memory of a process. `taskkill /T` would not do,
 * as it cannot find a child whose parent has ended.
 */
import koffi from 'koffi';

const JOB_OBJECT_BASIC_PROCESS_ID_LIST = 3;
const JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9;
const JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000;
const PROCESS_QUERY_LIMITED_INFORMATION_AND_VM_READ = 0x1010;
const MAX_LISTED = 1024;

const kernel32 = koffi.load('kernel32.dll');
const GetCurrentProcess = kernel32.func('void* __stdcall GetCurrentProcess()');
const OpenProcess = kernel32.func('void* __stdcall OpenProcess(uint32, int, uint32)');
const CloseHandle = kernel32.func('int __stdcall CloseHandle(void*)');
const CreateJobObject = kernel32.func('void* __stdcall CreateJobObjectW(void*, void*)');
const AssignProcessToJobObject = kernel32.func('int __stdcall AssignProcessToJobObject(void*, void*)');
const SetJobInformation = kernel32.func('int __stdcall SetInformationJobObject(void*, int, void*, uint32)');
const QueryJobInformation = kernel32.func('int __stdcall QueryInformationJobObject(void*, int, void*, uint32, void*)');
const GetProcessMemoryInfo = kernel32.func('int __stdcall K32GetProcessMemoryInfo(void*, void*, uint32)');

/** The size of a pointer, on which the layout of each structure depends. */
const WORD = koffi.sizeof('void*');

export interface Job {
  /** The live descendants of this process. */
  list(): number[];
  open(pid: number): ProcessHandle;
}

/** While it is open, Windows keeps the figures of the process, even after its end. */
export interface ProcessHandle {
  /** In bytes, and 0 if Windows does not tell. */
  workingSet(): { now: number; peak: number };
  close(): void;
}

/**
 * Puts this process itself in a job, so that every descendant is in it from its first instruction. Windows kills them
 * when this process ends, however it does. @throws Error
 */
export function joinNewJob(): Job {
  const job = CreateJobObject(null, null);
  const limits = Buffer.alloc(WORD === 8 ? 144 : 112);
  // LimitFlags follows two 64-bit times.
  limits.writeUInt32LE(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, 16);
  const isSet = SetJobInformation(job, JOB_OBJECT_EXTENDED_LIMIT_INFORMATION, limits, limits.length);
  if (!isSet || !AssignProcessToJobObject(job, GetCurrentProcess())) throw new Error('Windows refused a job object');
  return { list: () => processesOf(job).filter((pid) => pid !== process.pid), open: openProcess };
}

function processesOf(job: unknown): number[] {
  // Two 32-bit counts, of the job and of the list, and then a word for each process.
  const list = Buffer.alloc(8 + WORD * MAX_LISTED);
  QueryJobInformation(job, JOB_OBJECT_BASIC_PROCESS_ID_LIST, list, list.length, null);
  return Array.from({ length: list.readUInt32LE(4) }, (_, at) => list.readUInt32LE(8 + WORD * at));
}

function openProcess(pid: number): ProcessHandle {
  const handle = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION_AND_VM_READ, 0, pid);
  return {
    workingSet() {
      // PROCESS_MEMORY_COUNTERS: two 32-bit fields, and then eight words, of which these are the first two.
      const counters = Buffer.alloc(8 + 8 * WORD);
      GetProcessMemoryInfo(handle, counters, counters.length);
      const [peak, now] = [8, 8 + WORD].map((offset) => counters.readUIntLE(offset, Math.min(WORD, 6)));
      return { now, peak };
    },
    close: () => CloseHandle(handle),
  };
}
