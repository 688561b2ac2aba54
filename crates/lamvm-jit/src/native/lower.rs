//! Translates a region to one Cranelift function.
//!
//! The function never calls: frames go on the VM's stack and every transfer is a jump, so calls in
//! tail position take no space and the native stack stays flat. It returns to Rust, at the start of a
//! block, when a test has an outcome that was not compiled or when fuel, heap or stack run low.

use super::Context;
use super::region::{Arm, Member, Region};
use crate::ir::{Op, Test};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    self, BlockArg, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, Value,
};
use cranelift_frontend::{FunctionBuilder, Switch};
use lamvm_vm::internals::{Desc, Operand, Program, SCANNED};
use std::mem::offset_of;

const FLAGS: MemFlagsData = MemFlagsData::trusted();
/// A test compares with this many cases in turn, and looks the rest up.
const MAX_COMPARISONS: usize = 6;

/// The words of the function's own frame. Kept there, they take no register.
const CONTEXT: i32 = 0;
const HEAP_LIMIT: i32 = 8;
const STACK_LIMIT: i32 = 16;

/// The first parameters of every block: an index into the heap, an address, and a signed count.
#[derive(Clone, Copy)]
struct Pointers {
    hp: Value,
    sp: Value,
    fuel: Value,
}

const POINTERS: [usize; 3] = [
    offset_of!(Context, hp),
    offset_of!(Context, sp),
    offset_of!(Context, fuel),
];

struct Lowering<'a, 'b> {
    b: &'a mut FunctionBuilder<'b>,
    program: &'a Program,
    region: &'a Region<'a>,
    labels: Vec<ir::Block>,
    /// Takes the pointers and the number of the block at which the run goes on.
    leave: ir::Block,
    heap: Value,
    slot: ir::StackSlot,
}

fn register(i: usize) -> i32 {
    (offset_of!(Context, registers) + 4 * i) as i32
}

/// The function takes a `*mut Context` and the position of an entry, and returns a block's number.
pub fn lower(b: &mut FunctionBuilder<'_>, program: &Program, region: &Region<'_>) {
    let start = b.create_block();
    b.append_block_params_for_function_params(start);
    b.switch_to_block(start);
    let (context, entry) = (b.block_params(start)[0], b.block_params(start)[1]);
    let mut label = |parameters: usize| {
        let block = b.create_block();
        (0..POINTERS.len() + parameters).for_each(|_| _ = b.append_block_param(block, I64));
        block
    };
    let leave = label(1);
    let labels = region
        .members
        .iter()
        .map(|member| label(member.block.shape.parameters as usize));
    let mut lowering = Lowering {
        labels: labels.collect(),
        heap: b
            .ins()
            .load(I64, FLAGS, context, offset_of!(Context, heap) as i32),
        slot: b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 24, 3)),
        b,
        program,
        region,
        leave,
    };
    lowering.prologue(context, entry);
    for (position, member) in region.members.iter().enumerate() {
        lowering.member(lowering.labels[position], member);
    }
    lowering.epilogue();
    b.seal_all_blocks();
}

impl Lowering<'_, '_> {
    fn own(&mut self, offset: i32) -> Value {
        let frame = self.b.ins().stack_addr(I64, self.slot, 0);
        self.b.ins().load(I64, FLAGS, frame, offset)
    }

    fn constant(&mut self, number: impl Into<i64>) -> Value {
        self.b.ins().iconst(I64, number.into())
    }

    fn add(&mut self, value: Value, number: i64) -> Value {
        if number == 0 {
            return value;
        }
        let number = self.constant(number);
        self.b.ins().iadd(value, number)
    }

    fn jump(
        &mut self,
        to: ir::Block,
        Pointers { hp, sp, fuel }: Pointers,
        rest: impl IntoIterator<Item = Value>,
    ) {
        let arguments: Vec<BlockArg> = [hp, sp, fuel]
            .into_iter()
            .chain(rest)
            .map(BlockArg::from)
            .collect();
        self.b.ins().jump(to, &arguments);
    }

    fn enter(&mut self, label: ir::Block) -> (Pointers, Vec<Value>) {
        self.b.switch_to_block(label);
        let values = self.b.block_params(label);
        let (hp, sp, fuel) = (values[0], values[1], values[2]);
        (Pointers { hp, sp, fuel }, values[POINTERS.len()..].to_vec())
    }

    fn prologue(&mut self, context: Value, entry: Value) {
        let frame = self.b.ins().stack_addr(I64, self.slot, 0);
        self.b.ins().store(FLAGS, context, frame, CONTEXT);
        for (from, to) in [
            (offset_of!(Context, heap_limit), HEAP_LIMIT),
            (offset_of!(Context, stack_limit), STACK_LIMIT),
        ] {
            let limit = self.b.ins().load(I64, FLAGS, context, from as i32);
            self.b.ins().store(FLAGS, limit, frame, to);
        }
        let entries = self
            .region
            .members
            .iter()
            .enumerate()
            .filter(|(_, member)| member.is_entry);
        let entries: Vec<_> = entries
            .map(|(position, member)| (position, member, self.b.create_block()))
            .collect();
        let mut switch = Switch::new();
        for (number, &(.., block)) in entries.iter().enumerate().skip(1) {
            switch.set_entry(number as u128, block);
        }
        switch.emit(self.b, entry, entries[0].2);
        for (position, member, block) in entries {
            self.b.switch_to_block(block);
            self.b.set_cold_block(block);
            let [hp, sp, fuel] =
                POINTERS.map(|offset| self.b.ins().load(I64, FLAGS, context, offset as i32));
            let parameters = 0..member.block.shape.parameters as usize;
            let parameters: Vec<Value> = parameters
                .map(|i| self.b.ins().uload32(FLAGS, context, register(i)))
                .collect();
            self.jump(self.labels[position], Pointers { hp, sp, fuel }, parameters);
        }
    }

    fn epilogue(&mut self) {
        let (Pointers { hp, sp, fuel }, block) = self.enter(self.leave);
        self.b.set_cold_block(self.leave);
        let context = self.own(CONTEXT);
        for (value, offset) in [hp, sp, fuel].into_iter().zip(POINTERS) {
            self.b.ins().store(FLAGS, value, context, offset as i32);
        }
        self.b.ins().return_(&block);
    }

    /// The address of the word `index` of the heap.
    fn address(&mut self, index: Value) -> Value {
        let two = self.constant(2);
        let bytes = self.b.ins().ishl(index, two);
        self.b.ins().iadd(self.heap, bytes)
    }

    /// Goes to `target` if `condition` holds, and carries on in a new block otherwise.
    fn branch(&mut self, condition: Value, target: ir::Block) {
        let next = self.b.create_block();
        self.b.ins().brif(condition, target, &[], next, &[]);
        self.b.switch_to_block(next);
    }

    fn member(&mut self, label: ir::Block, member: &Member<'_>) {
        let (pointers, parameters) = self.enter(label);
        let exit = self.b.create_block();
        let arms: Vec<ir::Block> = member.arms.iter().map(|_| self.b.create_block()).collect();
        self.test(member, &arms, exit, pointers, &parameters);
        for (arm, block) in member.arms.iter().zip(arms) {
            self.b.switch_to_block(block);
            self.arm(arm, exit, pointers, parameters.clone());
        }
        self.b.switch_to_block(exit);
        self.b.set_cold_block(exit);
        let context = self.own(CONTEXT);
        for (i, parameter) in parameters.into_iter().enumerate() {
            self.b
                .ins()
                .istore32(FLAGS, parameter, context, register(i));
        }
        let id = self.constant(member.id.0);
        self.jump(self.leave, pointers, [id]);
    }

    fn descriptor(&mut self, test: Test, sp: Value, parameters: &[Value]) -> Value {
        if test == Test::Callee {
            let closure = self.address(parameters[0]);
            return self.b.ins().load(I32, FLAGS, closure, 0);
        }
        let word = self.b.ins().load(I32, FLAGS, sp, -4);
        let mask = self.b.ins().iconst(I32, i64::from(!SCANNED));
        self.b.ins().band(word, mask)
    }

    fn test(
        &mut self,
        member: &Member<'_>,
        arms: &[ir::Block],
        exit: ir::Block,
        pointers: Pointers,
        parameters: &[Value],
    ) {
        let test = member.block.test;
        let (mut otherwise, mut cases) = (exit, Vec::new());
        for (arm, &block) in member.arms.iter().zip(arms) {
            match arm.edge.case.filter(|_| test != Test::None) {
                Some(case) => cases.push((case, block)),
                // A default edge is right for every case, so it may take those that were not compiled.
                None => otherwise = block,
            }
        }
        let (compared, looked_up) = cases.split_at(if cases.len() > MAX_COMPARISONS {
            2
        } else {
            cases.len()
        });
        let mut loaded = None;
        let mut descriptor = |lowering: &mut Self| {
            *loaded.get_or_insert_with(|| lowering.descriptor(test, pointers.sp, parameters))
        };
        for &(case, block) in compared {
            // A closure without fields has its descriptor as its address.
            let is_static = test == Test::Callee && self.program.info(case).fields == 0;
            let (found, kind) = if is_static {
                (parameters[0], I64)
            } else {
                (descriptor(self), I32)
            };
            let expected = self.b.ins().iconst(kind, i64::from(case.0));
            // Cranelift lays out a branch's second target next, and this case is the likeliest left.
            let differs = self.b.ins().icmp(IntCC::NotEqual, found, expected);
            let is_last = Some(case) == cases.last().map(|last| last.0);
            let next = if is_last {
                otherwise
            } else {
                self.b.create_block()
            };
            self.b.ins().brif(differs, next, &[], block, &[]);
            if is_last {
                return;
            }
            self.b.switch_to_block(next);
        }
        if looked_up.is_empty() {
            self.b.ins().jump(otherwise, &[]);
            return;
        }
        let mut switch = Switch::new();
        looked_up
            .iter()
            .for_each(|&(case, block)| switch.set_entry(case.0.into(), block));
        let found = descriptor(self);
        switch.emit(self.b, found, otherwise);
    }

    fn arm(
        &mut self,
        arm: &Arm<'_>,
        exit: ir::Block,
        Pointers { hp, sp, fuel }: Pointers,
        mut registers: Vec<Value>,
    ) {
        let edge = arm.edge;
        let (mut allocates, mut grows) = (false, -i64::from(edge.pop));
        for op in &edge.ops {
            match op {
                Op::Allocate(..) => allocates = true,
                Op::Push(_, fields) => grows += 1 + fields.len() as i64,
                Op::Load(..) | Op::Popped(_) => {}
            }
        }
        for (needed, pointer, limit) in [(allocates, hp, HEAP_LIMIT), (grows > 0, sp, STACK_LIMIT)]
        {
            if needed {
                let limit = self.own(limit);
                let full = self
                    .b
                    .ins()
                    .icmp(IntCC::UnsignedGreaterThan, pointer, limit);
                self.branch(full, exit);
            }
        }
        if arm.loops {
            let zero = self.constant(0);
            let empty = self.b.ins().icmp(IntCC::SignedLessThan, fuel, zero);
            self.branch(empty, exit);
        }
        let (mut allocated, mut top) = (0, -(edge.pop as i32));
        for op in &edge.ops {
            let result = match op {
                Op::Load(closure, i) => {
                    let closure = self.operand(&registers, *closure);
                    let closure = self.address(closure);
                    self.b.ins().uload32(FLAGS, closure, 4 + 4 * *i as i32)
                }
                Op::Popped(i) => self.b.ins().uload32(FLAGS, sp, 4 * (top + *i as i32)),
                Op::Allocate(desc, fields) => {
                    let (next, words) = (
                        self.address(hp),
                        [Operand::Static(*desc)]
                            .into_iter()
                            .chain(fields.iter().copied()),
                    );
                    let closure = self.add(hp, allocated.into());
                    allocated = self.store(&registers, words, next, allocated);
                    closure
                }
                Op::Push(desc, fields) => {
                    top = self.store(
                        &registers,
                        fields.iter().copied().chain([Operand::Static(*desc)]),
                        sp,
                        top,
                    );
                    continue;
                }
            };
            registers.push(result);
        }
        let arguments: Vec<Value> = edge
            .arguments
            .iter()
            .map(|&operand| self.operand(&registers, operand))
            .collect();
        let pointers = Pointers {
            hp: self.add(hp, allocated.into()),
            sp: self.add(sp, 4 * grows),
            fuel: self.add(fuel, -i64::from(edge.beta)),
        };
        self.jump(
            self.labels[self.region.positions[&edge.target]],
            pointers,
            arguments,
        );
    }

    fn operand(&mut self, registers: &[Value], operand: Operand) -> Value {
        match operand {
            Operand::Register(r) => registers[r as usize],
            Operand::Static(Desc(address)) => self.constant(address),
        }
    }

    /// Stores words from `base[at]` on, and returns the index after them.
    fn store(
        &mut self,
        registers: &[Value],
        words: impl Iterator<Item = Operand>,
        base: Value,
        mut at: i32,
    ) -> i32 {
        for word in words {
            let value = match word {
                Operand::Register(r) => self.b.ins().ireduce(I32, registers[r as usize]),
                Operand::Static(Desc(address)) => self.b.ins().iconst(I32, i64::from(address)),
            };
            self.b.ins().store(FLAGS, value, base, 4 * at);
            at += 1;
        }
        at
    }
}
