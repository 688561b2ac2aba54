//! The laws of heaps, on both realisations.

use crate::support::{Random, always, any, compile, read};
use lamvm_core::closure::{Closure, Environment};
use lamvm_core::code::{Code, CodeAddress, ListCode};
use lamvm_core::heap::{Heap, HeapAddress, InternedHeap, ListHeap, environment};
use lamvm_core::machine::{Machine, heap};
use lamvm_core::{DecompileError, Index, List};

trait Realisation: Heap<Item = (CodeAddress, <Self as Heap>::Address)> + Clone + Default {}

impl<H: Heap<Item = (CodeAddress, <H as Heap>::Address)> + Clone + Default> Realisation for H {}

/// A heap, with the environment that each of its addresses was built to stand for.
struct Model<H: Heap> {
    code: ListCode,
    heap: H,
    environments: Vec<(H::Address, Environment)>,
}

impl<H: Realisation> Model<H> {
    fn new(random: &mut Random) -> Self {
        let heap = H::default();
        let mut model = Model {
            code: ListCode::psi(&compile(&random.term_below(1)), &any()).unwrap(),
            environments: vec![(heap.empty(), List::nil())],
            heap,
        };
        (0..random.below(12)).for_each(|_| _ = model.put(random));
        model
    }

    fn pick(&self, random: &mut Random) -> (H::Address, Environment) {
        self.environments[random.below(self.environments.len() as u32) as usize].clone()
    }

    /// Returns `g`, `a` and the address that `put` gave them.
    fn put(&mut self, random: &mut Random) -> (H::Item, H::Address, H::Address) {
        let p = CodeAddress(random.below(self.code.commands().len() as u32));
        let ((b, f), (a, e)) = (self.pick(random), self.pick(random));
        let closure = Closure::new(self.code.program(p, &any()).unwrap(), f);
        let c = self.heap.put((p, b), a);
        self.environments.push((c, List::cons(closure, e)));
        ((p, b), a, c)
    }

    fn closure(&self, (p, a): H::Item) -> Closure {
        let e = environment(&self.code, &self.heap, a, &any()).unwrap();
        Closure::new(self.code.program(p, &any()).unwrap(), e)
    }
}

fn hr<H: Realisation>(random: &mut Random) {
    let mut model = Model::<H>::new(random);
    let (old, valid) = (model.heap.clone(), model.environments.clone());
    let (g, a, b) = model.put(random);
    assert!(model.heap.get(b) == Some(Some((g, a))));
    assert!(
        valid
            .iter()
            .all(|&(a, _)| old.get(a).is_some() && old.get(a) == model.heap.get(a))
    );
}

fn representation<H: Realisation>(random: &mut Random) {
    let model = Model::<H>::new(random);
    for (a, e) in &model.environments {
        let found = environment(&model.code, &model.heap, *a, &any()).unwrap();
        assert!(found.iter().eq(e.iter()));
    }
}

fn extension<H: Realisation>(random: &mut Random) {
    let mut model = Model::<H>::new(random);
    let g = (CodeAddress(0), model.pick(random).0);
    let before = model.closure(g);
    (0..4).for_each(|_| _ = model.put(random));
    assert!(model.closure(g) == before);
}

fn lookup<H: Realisation>(random: &mut Random) {
    let model = Model::<H>::new(random);
    let (a, e) = model.pick(random);
    for n in 0..=e.len() {
        let found = model
            .heap
            .lookup(a, Index(n as u32))
            .map(|g| model.closure(g));
        assert!(found.as_ref() == e.get(n));
    }
}

#[test]
fn law_hr() {
    always(hr::<ListHeap>);
    always(hr::<InternedHeap>);
}

#[test]
fn fact_39_an_address_has_one_environment() {
    always(representation::<ListHeap>);
    always(representation::<InternedHeap>);
}

#[test]
fn fact_40_and_fact_41_extension_keeps_environments_and_closures() {
    always(extension::<ListHeap>);
    always(extension::<InternedHeap>);
}

#[test]
fn fact_42_lookup() {
    always(lookup::<ListHeap>);
    always(lookup::<InternedHeap>);
}

#[test]
fn a_dangling_or_cyclic_address_stands_for_nothing() {
    let code = ListCode::psi(&compile(&read("λ 0")), &any()).unwrap();
    let mut heap = ListHeap::default();
    let cyclic = heap.put((CodeAddress(0), HeapAddress(1)), HeapAddress(0));
    for a in [cyclic, HeapAddress(7)] {
        assert_eq!(
            environment(&code, &heap, a, &any()).err(),
            Some(DecompileError::Undefined)
        );
    }
}

#[test]
fn omega_needs_one_interned_cell() {
    let omega = read("(λ 0 0) (λ 0 0)");
    let mut a = heap::State::<ListCode, InternedHeap>::start(&omega, &any()).unwrap();
    (0..1000).for_each(|_| assert!(a.step().is_some()));
    assert_eq!(a.heap.cells().len(), 1);
}
