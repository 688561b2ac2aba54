//! A run's place in the graph: how it gets there from a VM state, takes edges, and gets back.

use crate::ir::{Block, BlockId, Edge, MAX_PARAMETERS, Op, Test};
use lamvm_vm::internals::{Desc, Operand, SLACK, Store, Vm};
use rustc_hash::FxHashMap;

/// While a run is in the graph, its state is the block's shape, filled in from the first registers,
/// on top of the store's stack. The collector must not run until the cursor is [parked](Self::park).
pub struct Cursor {
    pub block: BlockId,
    pub registers: Vec<u32>,
    parked_as: FxHashMap<BlockId, Desc>,
    parked_at: FxHashMap<Desc, BlockId>,
}

impl Cursor {
    pub fn new() -> Cursor {
        Cursor {
            block: BlockId::ROOT,
            registers: vec![0; MAX_PARAMETERS + SLACK],
            parked_as: FxHashMap::default(),
            parked_at: FxHashMap::default(),
        }
    }

    /// Takes over the VM's state, which must have room.
    pub fn resume(&mut self, vm: &mut Vm) {
        let store = &mut vm.store;
        self.block = self
            .parked_at
            .get(&store.top())
            .copied()
            .unwrap_or(BlockId::ROOT);
        self.registers[0] = store.value;
        if self.block != BlockId::ROOT {
            let fields = vm.program.info(store.top()).fields as usize;
            store.sp -= 1 + fields;
            // SAFETY: these words are the fields of the frame that was on top.
            let fields =
                unsafe { std::slice::from_raw_parts(store.stack_start().add(store.sp), fields) };
            self.registers[..fields.len()].copy_from_slice(fields);
        }
    }

    /// Hands the state back as one frame, which the VM can trace, run and read back.
    pub fn park(&mut self, block: &Block, vm: &mut Vm) {
        if self.block == BlockId::ROOT {
            vm.store.value = self.registers[0];
            return;
        }
        let desc = *self.parked_as.entry(self.block).or_insert_with(|| {
            let desc = block.shape.assemble(&mut vm.program);
            self.parked_at.insert(desc, self.block);
            desc
        });
        let fields = self.registers[..block.shape.parameters as usize]
            .iter()
            .copied();
        // SAFETY: the last edge began with room, and the store's margin covers it and this frame.
        unsafe { vm.store.push(desc, fields) };
        vm.store.value = Desc::HALT.0;
    }

    /// The outcome of the block's test.
    #[inline]
    pub fn case(&self, block: &Block, store: &Store) -> Desc {
        match block.test {
            // SAFETY: a parameter is a closure.
            Test::Callee => Desc(unsafe { store.word(self.registers[0]) }),
            Test::Frame => store.top(),
            Test::None => Desc::HALT,
        }
    }

    /// Interprets an edge of a block with so many parameters.
    ///
    /// # Safety
    /// The edge is the current block's for its [case](Self::case), and the store has room.
    #[inline]
    pub unsafe fn take(&mut self, edge: &Edge, parameters: u32, store: &mut Store) {
        let read = |registers: &[u32], operand: &Operand| match *operand {
            Operand::Register(r) => registers[r as usize],
            Operand::Static(desc) => desc.0,
        };
        let (registers, mut free) = (&mut self.registers[..], parameters as usize);
        store.sp -= edge.pop as usize;
        for op in &edge.ops {
            // SAFETY: the test has shown that the closure or the frame has the fields that are read;
            // a frame's are read before anything is pushed. An edge writes no more than the slack.
            registers[free] = unsafe {
                match op {
                    Op::Load(closure, i) => store.word(read(registers, closure) + 1 + i),
                    Op::Popped(i) => store.stack_start().add(store.sp + *i as usize).read(),
                    Op::Allocate(desc, fields) => {
                        store.allocate(*desc, fields.iter().map(|f| read(registers, f)))
                    }
                    Op::Push(desc, fields) => {
                        store.push(*desc, fields.iter().map(|f| read(registers, f)));
                        continue;
                    }
                }
            };
            free += 1;
        }
        let mut arguments = [0; MAX_PARAMETERS];
        for (argument, operand) in arguments.iter_mut().zip(&edge.arguments) {
            *argument = read(registers, operand);
        }
        registers[..MAX_PARAMETERS].copy_from_slice(&arguments);
        self.block = edge.target;
    }
}
