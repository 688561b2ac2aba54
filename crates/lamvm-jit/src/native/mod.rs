//! The back end: compiles hot regions of the graph with Cranelift, and runs them.

mod lower;
mod region;

pub use region::Region;

use crate::cursor::Cursor;
use crate::ir::{BlockId, MAX_PARAMETERS};
use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use lamvm_vm::internals::{Program, Store};
use memmap2::{Mmap, MmapMut};
use std::sync::{Arc, OnceLock};
use wasmtime_internal_jit_icache_coherence as icache;

/// What Rust and native code pass each other.
#[repr(C)]
struct Context {
    heap: *mut u32,
    hp: usize,
    heap_limit: usize,
    sp: *mut u32,
    stack_limit: *mut u32,
    fuel: i64,
    registers: [u32; MAX_PARAMETERS],
}

/// The host's instruction set, if Cranelift has it.
fn isa() -> Option<&'static OwnedTargetIsa> {
    static ISA: OnceLock<Option<OwnedTargetIsa>> = OnceLock::new();
    let build = || {
        let mut flags = settings::builder();
        // The optimiser leaves little for Cranelift's own to find, and compiling counts as running.
        flags.set("opt_level", "none").ok()?;
        flags
            .set(
                "enable_verifier",
                if cfg!(debug_assertions) {
                    "true"
                } else {
                    "false"
                },
            )
            .ok()?;
        flags.set("unwind_info", "false").ok()?;
        let isa = cranelift_native::builder()
            .ok()?
            .finish(settings::Flags::new(flags))
            .ok()?;
        (isa.pointer_type() == types::I64).then_some(isa)
    };
    ISA.get_or_init(build).as_ref()
}

/// Whether native code can be generated for this machine.
pub fn is_supported() -> bool {
    isa().is_some()
}

/// The machine code of a region. It was writable until it became executable, and is unmapped on drop.
pub struct Code {
    memory: Mmap,
    /// The β-steps by which a run may overdraw its fuel.
    pub margin: u64,
    /// The assembly, if it was asked for.
    pub listing: Option<String>,
}

/// A block at which a run may enter native code.
#[derive(Clone)]
pub struct Entry {
    pub code: Arc<Code>,
    number: u32,
}

/// Compiles a region and returns its entries. Fails if the system refuses executable memory.
pub fn compile(
    program: &Program,
    region: &Region<'_>,
    listing: bool,
) -> Option<Vec<(BlockId, Entry)>> {
    let isa = isa()?;
    let mut context = cranelift_codegen::Context::new();
    let signature = &mut context.func.signature;
    signature.call_conv = isa.default_call_conv();
    signature
        .params
        .extend([types::I64, types::I32].map(AbiParam::new));
    signature.returns.push(AbiParam::new(types::I64));
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    lower::lower(&mut builder, program, region);
    builder.finalize(isa.frontend_config());
    context.set_disasm(listing);
    let compiled = context.compile(&**isa, &mut Default::default());
    debug_assert!(compiled.is_ok(), "{:?}", compiled.err());
    let compiled = compiled
        .ok()
        .filter(|code| code.buffer.relocs().is_empty())?;
    let mut memory = MmapMut::map_anon(compiled.code_buffer().len()).ok()?;
    memory.copy_from_slice(compiled.code_buffer());
    // SAFETY: the range is the mapping.
    unsafe { icache::clear_cache(memory.as_ptr().cast(), memory.len()) }.ok()?;
    let code = Arc::new(Code {
        memory: memory.make_exec().ok()?,
        margin: region.margin,
        listing: compiled.vcode.clone(),
    });
    icache::pipeline_flush_mt().ok()?;
    let entries = region
        .members
        .iter()
        .filter(|member| member.is_entry)
        .zip(0..);
    Some(
        entries
            .map(|(member, number)| {
                (
                    member.id,
                    Entry {
                        code: code.clone(),
                        number,
                    },
                )
            })
            .collect(),
    )
}

impl Entry {
    /// Runs until about `fuel` β-steps are taken or native code cannot go on, and returns the steps.
    /// They are at most `fuel` and the code's margin together.
    ///
    /// # Safety
    /// The cursor is at this entry's block, and the store has room.
    pub unsafe fn run(&self, cursor: &mut Cursor, store: &mut Store, fuel: u32) -> u64 {
        let stack = store.stack_start();
        let mut context = Context {
            heap: store.heap_start(),
            hp: store.hp,
            heap_limit: store.heap_limit,
            sp: stack.wrapping_add(store.sp),
            stack_limit: stack.wrapping_add(store.stack_limit),
            fuel: fuel.into(),
            registers: [0; MAX_PARAMETERS],
        };
        context
            .registers
            .copy_from_slice(&cursor.registers[..MAX_PARAMETERS]);
        // SAFETY: the mapping is a function of this signature. It does what interpreting its edges
        // would do, and checks for room before each edge that needs any.
        unsafe {
            type Function = unsafe extern "C" fn(*mut Context, u32) -> u64;
            let function = std::mem::transmute::<*const u8, Function>(self.code.memory.as_ptr());
            cursor.block = BlockId(function(&raw mut context, self.number) as u32);
            store.sp = context.sp.offset_from_unsigned(stack);
        }
        store.hp = context.hp;
        cursor.registers[..MAX_PARAMETERS].copy_from_slice(&context.registers);
        (i64::from(fuel) - context.fuel) as u64
    }
}
